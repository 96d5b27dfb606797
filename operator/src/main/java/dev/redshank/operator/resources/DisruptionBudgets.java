package dev.redshank.operator.resources;

import dev.redshank.api.RedisClusterSpec;
import dev.redshank.operator.topology.ObservedTopology;
import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudgetBuilder;

/**
 * Builds one PodDisruptionBudget for each shard, whatever its pods' roles. A primary can be evicted only while a
 * replica is in sync, and hands over to it before it stops, so the shard keeps its vote too.
 */
public final class DisruptionBudgets {
    private DisruptionBudgets() {}

    public static PodDisruptionBudget of(ResourceNames names, ObservedTopology topology, int shard) {
        RedisClusterSpec spec = topology.desired().spec();
        return new PodDisruptionBudgetBuilder()
                .withMetadata(names.metadata(names.statefulSet(shard), names.labels(shard)))
                .withNewSpec()
                .withSelector(ResourceNames.matching(names.labels(shard)))
                .withMinAvailable(minAvailable(topology, shard))
                // A pod that is not ready need not hold up a drain, unless its data would go with it.
                .withUnhealthyPodEvictionPolicy(spec.storage().ephemeral() ? "IfHealthyBudget" : "AlwaysAllow")
                .endSpec()
                .build();
    }

    /**
     * A shard without a spare replica can be drained only once it has a surge pod. A budget counts pods and not zones,
     * so with two zones it allows no eviction until any pod could go, and then one at a time.
     */
    private static IntOrString minAvailable(ObservedTopology topology, int shard) {
        if (topology.zones().forbidEviction(shard)) {
            return new IntOrString("100%");
        }
        int needed = Math.max(
                1 + topology.desired().syncReplicas(), topology.desired().replicas());
        return new IntOrString(
                topology.zones().areRequired()
                        ? Math.max(needed, topology.pods(shard).size() - 1)
                        : needed);
    }
}
