package dev.redshank.feature.replication;

/** How much memory replication may take. */
public interface ReplicationMemory {
    /** How much of the stream a replica may keep in memory, or 0 for any amount. */
    long replicaBufferBytes();

    /** Whether a second copy of the data still fits. */
    boolean hasSpareMemory();
}
