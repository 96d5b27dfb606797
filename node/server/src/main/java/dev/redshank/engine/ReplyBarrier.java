package dev.redshank.engine;

/**
 * What replies wait for at the end of a turn. With an AOF they wait for positions of the write log: every client for
 * one, besides its own writes. In durable mode those that show data also wait for an offset of the replication stream.
 */
public record ReplyBarrier(long everyoneWaitsFor, long releasedPosition, long neededOffset, long committedOffset) {}
