package dev.redshank.operator.plan;

import dev.redshank.api.RedisCluster;
import dev.redshank.operator.topology.NodeInfo;
import dev.redshank.operator.topology.ObservedTopology;
import dev.redshank.operator.topology.PodState;
import java.util.Comparator;
import java.util.Optional;

/** Gives a fresh volume to a pod that cannot start with its own. */
final class VolumeRepairRules {
    private VolumeRepairRules() {}

    static Optional<Step> rebuild(ObservedTopology topology) {
        return topology.unresponsivePods().stream()
                .filter(PodState::isConfirmedStopped)
                .filter(pod -> pod.fault() == PodState.Fault.DAMAGED || pod.fault() == PodState.Fault.STRANDED)
                .flatMap(pod -> rebuild(topology, pod).stream())
                .min(Comparator.comparing(step -> step instanceof Step.Idle));
    }

    private static Optional<Step> rebuild(ObservedTopology topology, PodState pod) {
        if (topology.isStable()) {
            return Optional.of(new Step.Rebuild(pod));
        }
        if (pod.fault() != PodState.Fault.DAMAGED
                || topology.hasFullCoverage()
                || hasOtherCopy(topology, pod.shard())) {
            return Optional.empty();
        }
        if (topology.desired().acceptsDataLoss()) {
            return Optional.of(new Step.Rebuild(pod));
        }
        return Optional.of(new Step.Blocked(
                "DamagedFiles",
                "The volume of " + pod.name()
                        + " may hold the newest copy of its shard. Repair its files, or annotate this resource with "
                        + RedisCluster.ACCEPT_DATA_LOSS + "=true to discard them. "
                        + topology.describeUnresponsive(pod)));
    }

    /** Whether the shard has a primary, a replica that could be promoted, or a sound pod that may yet return. */
    private static boolean hasOtherCopy(ObservedTopology topology, int shard) {
        return topology.owner(shard).isPresent()
                || topology.nodes(shard).stream()
                        .anyMatch(node -> node.info().link() != NodeInfo.Link.NEVER_UP && !node.failedToApply())
                || topology.unresponsivePods(shard).stream().anyMatch(pod -> pod.fault() != PodState.Fault.DAMAGED);
    }
}
