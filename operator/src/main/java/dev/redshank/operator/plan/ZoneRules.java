package dev.redshank.operator.plan;

import dev.redshank.operator.topology.ObservedTopology;
import dev.redshank.operator.topology.PodState;
import dev.redshank.operator.topology.ServerState;
import dev.redshank.operator.topology.ShardZones;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Says why a shard cannot have its writes in two zones, and how many pods it borrows to keep them there. */
final class ZoneRules {
    /**
     * The spread constraint lets at most one borrowed pod join the zone that already has all pods but one, so a second
     * is always enough.
     */
    private static final int MAX_BORROWED = 2;

    private ZoneRules() {}

    static Optional<Step> report(ObservedTopology topology) {
        if (!topology.zones().areRequired()) {
            return Optional.empty();
        }
        return olderRelease(topology)
                .or(() -> inAnyShard(topology, shard -> unknownZone(topology, shard)))
                .or(() -> inAnyShard(topology, shard -> singleZone(topology, shard)))
                .or(() -> inAnyShard(topology, shard -> absentZone(topology, shard)));
    }

    private static Optional<Step> inAnyShard(ObservedTopology topology, Function<Integer, Optional<Step>> check) {
        return topology.shards().stream()
                .filter(topology.desired()::keeps)
                .flatMap(shard -> check.apply(shard).stream())
                .findFirst();
    }

    /** An outdated pod is left out, since its replacement may run a newer release. */
    private static Optional<Step> olderRelease(ObservedTopology topology) {
        return topology.nodes().stream()
                .filter(node -> node.info().zone().isEmpty() && !node.pod().outdated())
                .findFirst()
                .map(node -> new Step.Blocked(
                        "ZonesUnsupported",
                        node.name() + " runs a release whose quorums know no zones. Set spec.image to a release"
                                + " after 0.2.3, or spec.durability.zones to 1"));
    }

    private static Optional<Step> unknownZone(ObservedTopology topology, int shard) {
        return topology.zones()
                .podWithoutZone(shard)
                .map(pod -> new Step.Blocked(
                        "ZoneUnknown",
                        "The zone of " + pod.name() + " cannot be read. Give worker "
                                + pod.host().name()
                                + " the label topology.kubernetes.io/zone, and let the operator get Nodes"
                                + " (rbac.readNodes in the chart)"));
    }

    private static Optional<Step> singleZone(ObservedTopology topology, int shard) {
        return topology.zones()
                .onlyZone(shard)
                .map(zone -> new Step.Blocked(
                        "TooFewZones",
                        "The pods that shard " + shard + " keeps are all in zone " + zone
                                + ". Raise spec.replicasPerShard, or delete the PersistentVolumeClaim and the pod of"
                                + " one of their replicas, so that it is scheduled into another zone"));
    }

    private static Optional<Step> absentZone(ObservedTopology topology, int shard) {
        List<PodState> answering =
                topology.nodes(shard).stream().map(ServerState::pod).toList();
        if (answering.isEmpty() || topology.zones().suffice(answering)) {
            return Optional.empty();
        }
        return topology.unresponsivePods(shard).stream()
                .filter(pod ->
                        answering.stream().noneMatch(other -> other.zone().equals(pod.zone())))
                .findFirst()
                .map(pod -> new Step.Wait(
                        "WaitingForZone",
                        "Shard " + shard + " needs a member in a second zone, and "
                                + topology.describeUnresponsive(pod)));
    }

    /** Returns the restart, unless the shard's writes would lose their second zone with that replica. */
    static Step restartIfSpare(ObservedTopology topology, ServerState primary, PodState replica) {
        ShardZones zones = topology.zones();
        return zones.sufficeWithout(zones.members(primary), replica)
                ? new Step.Restart(replica)
                : new Step.Blocked(
                        "TooFewZones",
                        replica.name() + " cannot be updated, because the other pods of its shard, borrowed ones"
                                + " included, are all in one zone. Make room for a pod in another zone, and delete the"
                                + " PersistentVolumeClaim and the pod of a borrowed one");
    }

    /** Raises a shard's pod count until any one pod can go and leave two zones. */
    static int sizeWithSpareZone(ObservedTopology topology, int shard, int atLeast) {
        ShardZones zones = topology.zones();
        int limit = zones.areRequired() ? 1 + topology.desired().replicas() + MAX_BORROWED : atLeast;
        for (int size = atLeast; size < limit; size++) {
            List<PodState> scheduled = scheduledPods(topology, shard, size);
            if (scheduled.size() < size) {
                // The count stays as it is until the scheduler has chosen the missing pod's zone.
                return Math.clamp(topology.inventory().sizes().getOrDefault(shard, 0), size, limit);
            }
            if (!zones.dependOnOnePod(scheduled)) {
                return size;
            }
        }
        return limit;
    }

    private static List<PodState> scheduledPods(ObservedTopology topology, int shard, int size) {
        return topology.pods(shard).stream()
                .filter(pod -> pod.index().ordinal() < size && pod.isScheduled())
                .toList();
    }
}
