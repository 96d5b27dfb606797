package dev.redshank.type.stream;

/**
 * A copy of what a group knows of an entry that was delivered and not acknowledged. The time is in Unix milliseconds.
 */
public record PendingEntry(StreamId id, GroupConsumer owner, long deliveredAt, long deliveries) {
    public long idleMs(long nowMs) {
        return Math.max(0, nowMs - deliveredAt);
    }
}
