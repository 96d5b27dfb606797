package dev.redshank.cluster.core;

import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** What the protocol needs to know about this node's keys and replication. */
public interface LocalData {
    /** How far this node's data has come in its replication history. */
    long replicationOffset();

    /** Rises with every write, whether or not the offset counts it. */
    long changes();

    /** False for a replica that has no data, or cannot tell up to which offset it has the stream's. */
    boolean isReplicaDataComplete();

    /** Whether the data is of an earlier {@link Topology#dataGeneration}. */
    boolean isAbandoned();

    /** Whether this replica has found that it cannot go on from its primary's stream, and has had no full sync since. */
    boolean awaitsFullSync();

    boolean hasAppendOnlyFile();

    /** How long the stream from the primary has been silent. Empty until the first sync with it is done. */
    OptionalLong primarySilenceMs();

    long keyCount();

    /** Hidden keys count. */
    long keyCount(int slot);

    /** The records of atomic moves that the data holds. */
    List<Move> moves();

    /**
     * Whether the append-only file, if there is one, is synced up to the latest change of {@link #moves}. On a
     * primary in durable mode that change must be committed too.
     */
    boolean areMovesSynced();

    /** The latest that the data holds. */
    @Nullable
    QuorumRecord quorumRecord();

    /** In durable mode, the offset up to which enough replicas have this primary's writes. */
    long committedOffset();

    /** Whether clients are waiting for acknowledgements that can still be expected. */
    boolean awaitsCommits();

    /** False while the replication offset must stand still. */
    boolean isWritable();
}
