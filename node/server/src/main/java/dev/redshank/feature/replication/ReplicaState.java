package dev.redshank.feature.replication;

import org.jspecify.annotations.Nullable;

/** A client's part in replication. */
public final class ReplicaState {
    /** What it said with REPLCONF. */
    public final ReplicaOptions options = new ReplicaOptions();

    /** Set once it has asked for the stream. */
    public @Nullable Replica replica;

    /** The replication offset after its latest command, which WAIT waits for. */
    public long writtenOffset;

    /** The same point in the write log, which WAITAOF waits for. */
    public long writtenPosition;

    /** In durable mode, its replies of this turn show data, and so wait until that is committed. */
    public boolean sawData;

    /** The write log's position after its latest command that wrote, which its replies wait for. */
    public long ownWritePosition;
}
