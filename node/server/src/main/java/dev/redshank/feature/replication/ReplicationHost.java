package dev.redshank.feature.replication;

import dev.redshank.memory.Slice;
import dev.redshank.platform.Link;
import java.util.Optional;

/** What replication needs from the layers above it. */
public interface ReplicationHost {
    /** The only {@link #dataGeneration} outside cluster mode. */
    String STANDALONE = "-";

    /** The session that runs a primary's commands. */
    interface Session {
        /** Ends it without telling replication. */
        void close();
    }

    /**
     * Takes over a link and runs the commands on it, starting with the bytes that were already read. The session reports
     * to {@link Replication#applied} and {@link Upstream#disconnect}.
     */
    Session follow(Link link, Slice alreadyRead, int database);

    /** The port that clients connect to. */
    int port();

    /** Empty outside cluster mode. */
    Optional<String> clusterNodeId();

    /** The node's id, a dash and a number, which rises whenever the node gives up its data. */
    String dataGeneration();

    /** The offset up to which the stream may go to replicas. */
    long sendableOffset();

    /** The data has changed outside the stream, and offsets start again. */
    void historyBroken();

    /** How much of the stream a replica may keep in memory, or 0 for any amount. */
    long replicaBufferBytes();

    /** While writes are paused the offset must stand still. */
    boolean writesArePaused();

    /** False while the primary's address may belong to another node, whose data must not be copied. */
    boolean mayConnect();

    /** Whether a second copy of the data still fits. */
    boolean hasSpareMemory();

    /** All data is about to go, and then is replaced by the primary's. */
    void beforeDataReplaced();

    /** If the transfer broke, the node is left empty. */
    void afterDataReplaced(boolean complete);

    void roleChanged();

    /** The target of a coordinated FAILOVER has taken over, or has not. */
    void failoverSettled(boolean accepted);

    /** The offset up to which the stream is synced to the AOF, or -1 without one. */
    long fsyncedOffset();
}
