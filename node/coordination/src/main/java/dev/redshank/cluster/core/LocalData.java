package dev.redshank.cluster.core;

import dev.redshank.cluster.topology.NodeId;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** What the protocol needs to know about this node's keys and replication. */
public interface LocalData {
    /** How far this node's data has come in its replication history. */
    long replicationOffset();

    /** Rises with every write, whether or not the offset counts it. */
    long changes();

    /**
     * Whether this replica has data and knows the offset of its primary's stream that the data corresponds to. On a
     * primary it is false only while there is no such stream, as before the first replica attaches.
     */
    boolean isReplicaDataComplete();

    /** Whether the data is of an earlier {@link Topology#dataGeneration}. */
    boolean isAbandoned();

    /** Whether this replica has found that it cannot go on from its primary's stream, and has had no full sync since. */
    boolean awaitsFullSync();

    boolean hasAppendOnlyFile();

    /** How long the stream from the primary has been silent. Empty until the first sync with it is done. */
    OptionalLong primarySilenceMs();

    long keyCount();

    /** The number of keys in the slot, including those that are hidden from clients. */
    long keyCount(int slot);

    /** The records of atomic moves that the data holds. */
    List<Move> moves();

    /**
     * Whether the append-only file, if there is one, is synced up to the latest change of {@link #moves}. On a
     * primary in durable mode that change must be committed too.
     */
    boolean areMovesSynced();

    /** The latest quorum record in the data, or null if there is none. */
    @Nullable
    QuorumRecord quorumRecord();

    /** In durable mode, the offset up to which enough replicas have this primary's writes. */
    long committedOffset();

    /** The offset that a replica has acknowledged to this primary, or {@link Quorum#NOTHING}. */
    long acknowledgedOffset(NodeId replica);

    /** Whether clients are waiting for acknowledgements that can still be expected. */
    boolean awaitsCommits();

    /** Whether this node may write now. It may not while its replication offset must stand still. */
    boolean isWritable();
}
