package dev.redshank.engine;

/**
 * What replies wait for at the end of a turn. With an AOF a reply waits until {@code releasedPosition} of the write log has reached
 * {@code neededPosition} and its client's own writes. In durable mode a reply that shows data also waits until
 * {@code committedOffset} of the replication stream has reached {@code neededOffset}.
 */
public record ReplyBarrier(long neededPosition, long releasedPosition, long neededOffset, long committedOffset) {}
