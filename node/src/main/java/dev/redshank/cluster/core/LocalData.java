package dev.redshank.cluster.core;

/** What the protocol needs to know about this node's keys and replication. */
public interface LocalData {
    /** How far this node's data has come in its replication history. */
    long replicationOffset();

    /** False for a replica that has loaded nothing, or has dropped its data to load a snapshot. */
    boolean isReplicaDataComplete();

    /** Whether this replica has finished its sync and is receiving the stream. */
    boolean isPrimaryLinkUp();

    long keyCount();

    long keyCount(int slot);
}
