package dev.redshank.engine;

/** The positions that the replication stream and the write log had reached after a client's latest commands. */
public final class ClientOffsets {
    /** The replication offset after the client's latest command. WAIT waits for it. */
    public long writtenOffset;

    /** The write log's position after the client's latest command. WAITAOF waits for it. */
    public long writtenPosition;

    /** The write log's position after the client's latest write. Its replies are held until the AOF has reached it. */
    long ownWritePosition;

    /** In durable mode, the replication offset that must be committed before this turn's replies leave. */
    long awaitedOffset = Long.MIN_VALUE;

    public void awaitCommit(long offset) {
        awaitedOffset = Math.max(awaitedOffset, offset);
    }
}
