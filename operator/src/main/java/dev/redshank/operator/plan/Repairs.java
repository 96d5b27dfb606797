package dev.redshank.operator.plan;

import dev.redshank.api.RedisCluster;
import dev.redshank.operator.topology.Pod;
import dev.redshank.operator.topology.Topology;
import dev.redshank.operator.topology.Vitals;
import java.util.Comparator;
import java.util.Optional;

/** Gives a fresh volume to a pod that cannot start with its own. */
final class Repairs {
    private Repairs() {}

    static Optional<Step> rebuild(Topology topology) {
        return topology.silentPods().stream()
                .filter(Pod::isConfirmedStopped)
                .filter(pod -> pod.fault() == Pod.Fault.DAMAGED || pod.fault() == Pod.Fault.STRANDED)
                .flatMap(pod -> rebuild(topology, pod).stream())
                .min(Comparator.comparing(step -> step instanceof Step.Idle));
    }

    private static Optional<Step> rebuild(Topology topology, Pod pod) {
        if (topology.isSettled()) {
            return Optional.of(new Step.Rebuild(pod));
        }
        if (pod.fault() != Pod.Fault.DAMAGED || topology.isWhole() || hasOtherHope(topology, pod.shard())) {
            return Optional.empty();
        }
        if (topology.goal().acceptsDataLoss()) {
            return Optional.of(new Step.Rebuild(pod));
        }
        return Optional.of(new Step.Blocked(
                "DamagedFiles",
                "The volume of " + pod.name()
                        + " may hold the newest copy of its shard. Repair its files, or annotate this resource with "
                        + RedisCluster.ACCEPT_DATA_LOSS + "=true to discard them. " + topology.describeSilence(pod)));
    }

    /** Whether the shard has a primary, a replica that could be promoted, or a sound pod that may yet return. */
    private static boolean hasOtherHope(Topology topology, int shard) {
        return topology.owner(shard).isPresent()
                || topology.nodes(shard).stream()
                        .anyMatch(node -> node.vitals().link() != Vitals.Link.NEVER_UP && !node.failedToApply())
                || topology.silentPods(shard).stream().anyMatch(pod -> pod.fault() != Pod.Fault.DAMAGED);
    }
}
