package dev.redshank.engine;

/** How far the logs had got after a client's latest commands. */
public final class ClientOffsets {
    /** The replication offset after its latest command, which WAIT waits for. */
    public long writtenOffset;

    /** The same point in the write log, which WAITAOF waits for. */
    public long writtenPosition;

    /** The write log's position after its latest command that wrote, which its replies wait for. */
    long ownWritePosition;
}
