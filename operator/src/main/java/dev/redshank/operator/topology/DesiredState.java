package dev.redshank.operator.topology;

import dev.redshank.api.Recovery;
import dev.redshank.api.RedisClusterSpec;
import dev.redshank.api.RedisClusterStatus;
import dev.redshank.api.Storage;
import dev.redshank.common.slots.SlotSet;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What the spec asks for, and what the status remembers from earlier reconciliations.
 *
 * @param acceptsDataLoss whether a person has agreed to serve lost slots empty
 * @param formed whether all slots have ever had an owner
 * @param migration the last batch of slots that started to move
 * @param stablePrimaries the pods that have been their shard's primary for long enough to be rebalanced
 * @param replicasAhead the pods for which {@link ObservedTopology#isAhead} held in the last reconciliation
 */
public record DesiredState(
        RedisClusterSpec spec,
        boolean acceptsDataLoss,
        boolean formed,
        @Nullable MigrationBatch migration,
        Set<String> stablePrimaries,
        Set<String> replicasAhead) {

    public static DesiredState of(
            RedisClusterSpec spec, boolean acceptsDataLoss, RedisClusterStatus status, Set<String> stablePrimaries) {
        RedisClusterStatus.Migration migration = status.migration();
        MigrationBatch batch =
                migration == null ? null : new MigrationBatch(SlotSet.parse(migration.slots()), migration.toShard());
        Set<String> ahead = status.replicasAhead().stream()
                .map(RedisClusterStatus.ReplicaAhead::pod)
                .collect(Collectors.toSet());
        return new DesiredState(spec, acceptsDataLoss, status.formed(), batch, stablePrimaries, ahead);
    }

    public int shards() {
        return spec.shards();
    }

    public int replicas() {
        return spec.replicasPerShard();
    }

    public int syncReplicas() {
        return spec.durability().syncReplicas();
    }

    public int zones() {
        return spec.durability().zones();
    }

    /** Whether a shard has more replicas than a write needs, so that it can lose a pod and still take writes. */
    public boolean hasSpareReplica() {
        return replicas() > syncReplicas();
    }

    /** Whether a node's files outlive its pod. */
    public boolean persistent() {
        return !spec.storage().ephemeral();
    }

    public boolean retainsVolumes() {
        return spec.storage().retention().whenScaled() == Storage.Fate.Retain;
    }

    public boolean allowsTakeover() {
        return spec.recovery().policy() == Recovery.Policy.Takeover;
    }

    public boolean keeps(int shard) {
        return shard < shards();
    }

    public boolean keeps(PodIndex index) {
        return keeps(index.shard()) && index.ordinal() <= replicas();
    }
}
