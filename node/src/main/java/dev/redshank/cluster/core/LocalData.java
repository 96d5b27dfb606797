package dev.redshank.cluster.core;

import java.util.List;
import java.util.OptionalLong;

/** What the protocol needs to know about this node's keys and replication. */
public interface LocalData {
    /** How far this node's data has come in its replication history. */
    long replicationOffset();

    /** False for a replica that has loaded nothing, or has dropped its data to load a snapshot. */
    boolean isReplicaDataComplete();

    /** How long the stream from the primary has been silent. Empty until the first sync with it is done. */
    OptionalLong primarySilenceMs();

    long keyCount();

    /** Hidden keys count. */
    long keyCount(int slot);

    /** The records of atomic moves that the data holds. */
    List<Move> moves();

    /** Whether the append-only file, if there is one, is synced up to the latest change of {@link #moves}. */
    boolean areMovesSynced();

    /** False while the replication offset must stand still. */
    boolean isWritable();
}
