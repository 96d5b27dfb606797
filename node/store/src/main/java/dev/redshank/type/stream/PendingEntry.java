package dev.redshank.type.stream;

import dev.redshank.memory.Slice;
import org.jspecify.annotations.Nullable;

/**
 * A copy of what a group knows of an entry that was delivered and not acknowledged. The time is in Unix milliseconds.
 *
 * @param owner null for an entry that XNACK has released, whose time is 0 so that any claim takes it
 */
public record PendingEntry(StreamId id, @Nullable GroupConsumer owner, long deliveredAt, long deliveries) {
    public static PendingEntry released(StreamId id, long deliveries) {
        return new PendingEntry(id, null, 0, deliveries);
    }

    public long idleMs(long nowMs) {
        return Math.max(0, nowMs - deliveredAt);
    }

    public Slice ownerName() {
        return owner == null ? new Slice() : owner.name();
    }
}
