package dev.redshank.operator.plan;

import dev.redshank.operator.topology.Goal;
import dev.redshank.operator.topology.Host;
import dev.redshank.operator.topology.Node;
import dev.redshank.operator.topology.Seat;
import dev.redshank.operator.topology.Slots;
import dev.redshank.operator.topology.Topology;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Adds and removes pods, shards and volumes. Nothing is removed while it could hold the only copy of a key. */
final class Sizing {
    private Sizing() {}

    static Optional<Step> grow(Topology topology) {
        SortedMap<Integer, Integer> sizes = new TreeMap<>();
        for (int shard = 0; topology.goal().keeps(shard); shard++) {
            int wanted = wantedSize(topology, shard);
            if (size(topology, shard) < wanted) {
                sizes.put(shard, wanted);
            }
        }
        // Volumes left by a deleted RedisCluster of this name may hold slots, so they get pods even beyond the spec.
        if (!topology.goal().formed() && !topology.absentOwners().isEmpty()) {
            vacatedVolumes(topology).forEach(seat -> sizes.merge(seat.shard(), seat.ordinal() + 1, Math::max));
        }
        // A retired volume is deleted before its pod returns, because the node on it was forgotten and could never
        // join.
        return topology.inventory().retiredVolumes().stream()
                .filter(seat -> seat.ordinal() < sizes.getOrDefault(seat.shard(), 0) && isVacated(topology, seat))
                .min(Comparator.naturalOrder())
                .<Step>map(Step.DeleteVolume::new)
                .or(() -> sizes.isEmpty() ? Optional.empty() : Optional.of(new Step.Resize(sizes)));
    }

    static Optional<Step> shrink(Topology topology) {
        return topology.shards().stream()
                .filter(shard -> topology.goal().keeps(shard) && size(topology, shard) > wantedSize(topology, shard))
                .findFirst()
                .flatMap(shard -> shrink(topology, shard, wantedSize(topology, shard)));
    }

    private static Optional<Step> shrink(Topology topology, int shard, int size) {
        if (!mayDropCopies(topology)) {
            return Planner.awaitHealth(topology);
        }
        Step resize = new Step.Resize(new TreeMap<>(Map.of(shard, size)));
        Node primary = topology.owner(shard).orElse(null);
        if (primary == null) {
            return Optional.of(resize);
        }
        if (!topology.slotsOf(primary).equals(topology.slotsOf(shard))) {
            return Optional.of(Planner.WAIT_FOR_AGREEMENT);
        }
        List<Node> synced = topology.quorums().confirmers(primary);
        List<Node> staying = synced.stream()
                .filter(node -> node.pod().seat().ordinal() < size)
                .toList();
        boolean primaryLeaves = primary.pod().seat().ordinal() >= size;
        if (primaryLeaves && !staying.isEmpty()) {
            return Optional.of(Planner.handOver(staying.getFirst()));
        }
        int needed = Math.max(topology.goal().syncReplicas(), size > 1 && !synced.isEmpty() ? 1 : 0);
        return primaryLeaves || staying.size() < needed ? Planner.awaitHealth(topology) : Optional.of(resize);
    }

    static Optional<Step> removeShard(Topology topology) {
        return topology.shards().stream()
                .filter(shard ->
                        !topology.goal().keeps(shard) && topology.slotsOf(shard).isEmpty())
                .findFirst()
                .flatMap(shard -> mayDropCopies(topology)
                        ? Optional.of(new Step.RemoveShard(shard))
                        : Planner.awaitHealth(topology));
    }

    static Optional<Step> releaseVolume(Topology topology) {
        return vacatedVolumes(topology)
                .findFirst()
                .filter(_ -> topology.isSettled())
                .map(seat ->
                        topology.goal().retainsVolumes() ? new Step.RetireVolume(seat) : new Step.DeleteVolume(seat));
    }

    static Stream<Seat> vacatedVolumes(Topology topology) {
        return topology.inventory().volumes().stream()
                .filter(seat -> isVacated(topology, seat))
                .sorted();
    }

    private static boolean isVacated(Topology topology, Seat seat) {
        return seat.ordinal() >= size(topology, seat.shard())
                && topology.pods().stream().noneMatch(pod -> pod.seat().equals(seat));
    }

    /**
     * Whether pods may be removed. A cluster that never had slots may always shrink, or one that asked for more pods
     * than fit could never start.
     */
    private static boolean mayDropCopies(Topology topology) {
        boolean neverUsed =
                !topology.goal().formed() && topology.unassignedSlots().equals(Slots.ALL);
        return neverUsed || topology.isSettled();
    }

    private static int size(Topology topology, int shard) {
        return topology.inventory().sizes().getOrDefault(shard, 0);
    }

    /**
     * The shard's pod count. A shard without a spare replica gets a surge pod while it is updated or drained, so that
     * its writes go on.
     */
    static int wantedSize(Topology topology, int shard) {
        Goal goal = topology.goal();
        boolean borrows = !goal.hasSpareReplica()
                && topology.owner(shard).isPresent()
                && (Rollout.currentShard(topology).equals(Optional.of(shard)) || borrowsForDrain(topology, shard));
        return 1 + goal.replicas() + (borrows ? 1 : 0);
    }

    static boolean borrowsForDrain(Topology topology, int shard) {
        return !topology.goal().hasSpareReplica()
                && topology.pods().stream()
                        .anyMatch(pod -> pod.shard() == shard
                                && pod.seat().ordinal() <= topology.goal().replicas()
                                && pod.host().state() == Host.State.DRAINING);
    }
}
