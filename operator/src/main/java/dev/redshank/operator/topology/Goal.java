package dev.redshank.operator.topology;

import dev.redshank.api.Recovery;
import dev.redshank.api.RedisClusterSpec;
import dev.redshank.api.RedisClusterStatus;
import dev.redshank.api.Storage;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What the spec asks for, and what the status remembers from earlier reconciliations.
 *
 * @param acceptsDataLoss whether a person has agreed to serve lost slots empty
 * @param formed whether all slots have ever had an owner
 * @param transfer the last batch of slots that started to move
 * @param restedPrimaries the pods that have been their shard's primary for long enough to be rebalanced
 * @param replicasAhead the pods for which {@link Topology#isAhead} held in the last reconciliation
 */
public record Goal(
        RedisClusterSpec spec,
        boolean acceptsDataLoss,
        boolean formed,
        @Nullable Transfer transfer,
        Set<String> restedPrimaries,
        Set<String> replicasAhead) {

    public static Goal of(
            RedisClusterSpec spec, boolean acceptsDataLoss, RedisClusterStatus status, Set<String> restedPrimaries) {
        RedisClusterStatus.Migration migration = status.migration();
        Transfer transfer =
                migration == null ? null : new Transfer(Slots.parse(migration.slots()), migration.toShard());
        Set<String> ahead = status.replicasAhead().stream()
                .map(RedisClusterStatus.ReplicaAhead::pod)
                .collect(Collectors.toSet());
        return new Goal(spec, acceptsDataLoss, status.formed(), transfer, restedPrimaries, ahead);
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

    public boolean keeps(Seat seat) {
        return keeps(seat.shard()) && seat.ordinal() <= replicas();
    }
}
