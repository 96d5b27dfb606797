package dev.redshank.engine;

/**
 * The conditions under which replies may be sent at the end of a turn.
 *
 * @param neededPosition the write log position that every new reply waits for, besides its client's own writes
 * @param releasedPosition the write log position up to which the AOF is safe enough to acknowledge
 * @param neededOffset the replication offset that a reply which shows data waits for in durable mode
 * @param committedOffset the replication offset that enough replicas have confirmed
 */
public record ReplyBarrier(long neededPosition, long releasedPosition, long neededOffset, long committedOffset) {}
