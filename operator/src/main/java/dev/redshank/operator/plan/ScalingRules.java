package dev.redshank.operator.plan;

import dev.redshank.common.slots.SlotSet;
import dev.redshank.operator.topology.DesiredState;
import dev.redshank.operator.topology.ObservedTopology;
import dev.redshank.operator.topology.PodIndex;
import dev.redshank.operator.topology.ServerState;
import dev.redshank.operator.topology.WorkerNode;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Adds and removes pods, shards and volumes. Nothing is removed while it could hold the only copy of a key. */
final class ScalingRules {
    private ScalingRules() {}

    static Optional<Step> grow(ObservedTopology topology) {
        SortedMap<Integer, Integer> sizes = new TreeMap<>();
        for (int shard = 0; topology.desired().keeps(shard); shard++) {
            int wanted = wantedSize(topology, shard);
            if (size(topology, shard) < wanted) {
                sizes.put(shard, wanted);
            }
        }
        // Volumes left by a deleted RedisCluster of this name may hold slots, so they get pods even beyond the spec.
        if (!topology.desired().formed() && !topology.absentOwners().isEmpty()) {
            vacatedVolumes(topology).forEach(index -> sizes.merge(index.shard(), index.ordinal() + 1, Math::max));
        }
        // A retired volume is deleted before its pod returns, because the node on it was forgotten and could never
        // join.
        return topology.inventory().retiredVolumes().stream()
                .filter(index -> index.ordinal() < sizes.getOrDefault(index.shard(), 0) && isVacated(topology, index))
                .min(Comparator.naturalOrder())
                .<Step>map(Step.DeleteVolume::new)
                .or(() -> sizes.isEmpty() ? Optional.empty() : Optional.of(new Step.Resize(sizes)));
    }

    static Optional<Step> shrink(ObservedTopology topology) {
        return topology.shards().stream()
                .filter(shard -> topology.desired().keeps(shard) && size(topology, shard) > wantedSize(topology, shard))
                .filter(shard ->
                        topology.owner(shard).isEmpty() || !topology.zones().isMisplaced(shard))
                .findFirst()
                .flatMap(shard -> shrink(topology, shard, wantedSize(topology, shard)));
    }

    private static Optional<Step> shrink(ObservedTopology topology, int shard, int size) {
        if (!mayDropCopies(topology)) {
            return Planner.awaitHealth(topology);
        }
        Step resize = new Step.Resize(new TreeMap<>(Map.of(shard, size)));
        ServerState primary = topology.owner(shard).orElse(null);
        if (primary == null) {
            return Optional.of(resize);
        }
        if (!topology.slotsOf(primary).equals(topology.slotsOf(shard))) {
            return Optional.of(Planner.WAIT_FOR_AGREEMENT);
        }
        List<ServerState> synced = topology.quorums().ackingReplicas(primary);
        List<ServerState> staying = synced.stream()
                .filter(node -> node.pod().index().ordinal() < size)
                .toList();
        boolean primaryLeaves = primary.pod().index().ordinal() >= size;
        if (primaryLeaves && !staying.isEmpty()) {
            return Optional.of(Planner.handOver(staying.getFirst()));
        }
        int needed = Math.max(topology.desired().syncReplicas(), size > 1 && !synced.isEmpty() ? 1 : 0);
        boolean zonesStay = topology.zones()
                .suffice(topology.zones().members(primary).stream()
                        .filter(pod -> pod.index().ordinal() < size)
                        .toList());
        return primaryLeaves || staying.size() < needed || !zonesStay
                ? Planner.awaitHealth(topology)
                : Optional.of(resize);
    }

    static Optional<Step> removeShard(ObservedTopology topology) {
        return topology.shards().stream()
                .filter(shard -> !topology.desired().keeps(shard)
                        && topology.slotsOf(shard).isEmpty())
                .findFirst()
                .flatMap(shard -> mayDropCopies(topology)
                        ? Optional.of(new Step.RemoveShard(shard))
                        : Planner.awaitHealth(topology));
    }

    static Optional<Step> releaseVolume(ObservedTopology topology) {
        return vacatedVolumes(topology)
                .findFirst()
                .filter(_ -> topology.isStable())
                .map(index -> topology.desired().retainsVolumes()
                        ? new Step.RetireVolume(index)
                        : new Step.DeleteVolume(index));
    }

    static Stream<PodIndex> vacatedVolumes(ObservedTopology topology) {
        return topology.inventory().volumes().stream()
                .filter(index -> isVacated(topology, index))
                .sorted();
    }

    private static boolean isVacated(ObservedTopology topology, PodIndex index) {
        return index.ordinal() >= size(topology, index.shard())
                && topology.pods().stream().noneMatch(pod -> pod.index().equals(index));
    }

    /**
     * Whether pods may be removed. A cluster that never had slots may always shrink, or one that asked for more pods
     * than fit could never start.
     */
    private static boolean mayDropCopies(ObservedTopology topology) {
        boolean neverUsed =
                !topology.desired().formed() && topology.unassignedSlots().equals(SlotSet.ALL);
        return neverUsed || topology.isStable();
    }

    private static int size(ObservedTopology topology, int shard) {
        return topology.inventory().sizes().getOrDefault(shard, 0);
    }

    /**
     * The shard's pod count. A shard without a spare replica, or with only one member in its second zone, gets surge
     * pods while it is updated or drained, so that its writes go on.
     */
    static int wantedSize(ObservedTopology topology, int shard) {
        int usual = 1 + topology.desired().replicas();
        int surged = surgedSize(topology, shard);
        boolean surges = surged > usual
                && topology.owner(shard).isPresent()
                && (RollingUpdateRules.currentShard(topology).equals(Optional.of(shard))
                        || surgesForDrain(topology, shard));
        return surges ? surged : usual;
    }

    static boolean surgesForDrain(ObservedTopology topology, int shard) {
        return surgedSize(topology, shard) > 1 + topology.desired().replicas()
                && topology.pods(shard).stream()
                        .anyMatch(pod ->
                                pod.index().ordinal() <= topology.desired().replicas()
                                        && pod.host().state() == WorkerNode.State.DRAINING);
    }

    private static int surgedSize(ObservedTopology topology, int shard) {
        DesiredState desired = topology.desired();
        return ZoneRules.sizeWithSpareZone(
                topology, shard, 1 + desired.replicas() + (desired.hasSpareReplica() ? 0 : 1));
    }
}
