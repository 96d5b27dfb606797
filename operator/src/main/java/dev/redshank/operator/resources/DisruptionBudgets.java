package dev.redshank.operator.resources;

import dev.redshank.api.RedisClusterSpec;
import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudgetBuilder;

/**
 * Builds one PodDisruptionBudget for each shard, whatever its pods' roles. A primary can be evicted only while a
 * replica is in sync, and hands over to it before it stops, so the shard keeps its vote too.
 */
public final class DisruptionBudgets {
    private DisruptionBudgets() {}

    /** A shard without a spare replica can be drained only once it has a surge pod. */
    public static PodDisruptionBudget of(ResourceNames names, RedisClusterSpec spec, int shard) {
        return new PodDisruptionBudgetBuilder()
                .withMetadata(names.metadata(names.statefulSet(shard), names.labels(shard)))
                .withNewSpec()
                .withSelector(ResourceNames.matching(names.labels(shard)))
                .withMinAvailable(
                        new IntOrString(Math.max(1 + spec.durability().syncReplicas(), spec.replicasPerShard())))
                // A pod that is not ready need not hold up a drain, unless its data would go with it.
                .withUnhealthyPodEvictionPolicy(spec.storage().ephemeral() ? "IfHealthyBudget" : "AlwaysAllow")
                .endSpec()
                .build();
    }
}
