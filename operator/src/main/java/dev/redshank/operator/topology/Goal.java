package dev.redshank.operator.topology;

import dev.redshank.api.RedisClusterStatus;
import org.jspecify.annotations.Nullable;

/**
 * What the spec asks for, and what the status remembers from earlier passes.
 *
 * @param persistent whether a node's files outlive its pod
 * @param formed whether all slots have ever had an owner
 * @param acceptsDataLoss whether a person has agreed to serve lost slots empty
 * @param transfer the last batch of slots that started to move
 */
public record Goal(
        int shards,
        int replicas,
        boolean persistent,
        boolean formed,
        boolean acceptsDataLoss,
        @Nullable Transfer transfer) {

    public static Goal of(
            int shards, int replicas, boolean persistent, boolean acceptsDataLoss, RedisClusterStatus status) {
        RedisClusterStatus.Migration migration = status.migration();
        Transfer transfer =
                migration == null ? null : new Transfer(Slots.parse(migration.slots()), migration.toShard());
        return new Goal(shards, replicas, persistent, status.formed(), acceptsDataLoss, transfer);
    }

    public boolean keeps(int shard) {
        return shard < shards;
    }

    public boolean keeps(Seat seat) {
        return keeps(seat.shard()) && seat.ordinal() <= replicas;
    }
}
