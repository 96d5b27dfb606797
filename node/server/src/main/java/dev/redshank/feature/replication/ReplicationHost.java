package dev.redshank.feature.replication;

import dev.redshank.memory.Slice;
import dev.redshank.platform.Link;
import java.util.Optional;

/** What replication needs from the clients, the AOF and the cluster. */
public interface ReplicationHost {
    /** The only {@link #dataGeneration} outside cluster mode. */
    String STANDALONE = "-";

    /** The session that runs a primary's commands. */
    interface Session {
        /** How much of the stream has arrived and has yet to run. */
        long unappliedBytes();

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

    /** Whether writes are paused, during which the offset must not advance. */
    boolean writesArePaused();

    /** False while the primary's address may belong to another node, whose data must not be copied. */
    boolean mayConnect();

    /** The target of a coordinated FAILOVER has taken over, or has not. */
    void failoverSettled(boolean accepted);

    /** The offset up to which the stream is synced to the AOF, or -1 without one. */
    long fsyncedOffset();
}
