package dev.redshank.operator.topology;

import java.util.Optional;
import java.util.OptionalInt;

/**
 * What INFO and CLUSTER INFO say about a node.
 *
 * @param runId changes whenever the process restarts
 * @param downSeconds for how long the replication link has been {@link Link#DOWN}
 * @param usedBytes what counts towards its maxmemory
 * @param maxBytes its maxmemory; 0 for no limit
 * @param lease empty for a server that does not support leases
 * @param zone its availability-zone, which is "" until it is set; empty for a server whose quorums know no zones
 */
public record NodeInfo(
        String runId,
        Software software,
        boolean clusterUp,
        Link link,
        long downSeconds,
        SyncRefusal refusal,
        long offset,
        long keys,
        long usedBytes,
        long maxBytes,
        DurabilityInfo durability,
        Optional<Lease> lease,
        Optional<String> zone) {
    /**
     * The time for which the only primary of a cluster may go on serving.
     *
     * @param clockMs the node's own clock, from which a granted lease is counted
     * @param leftMs the time that remains; negative for a node that needs no lease now
     */
    public record Lease(long clockMs, long leftMs) {}

    /** A replica's link to its primary. */
    public enum Link {
        UP,
        DOWN,
        /**
         * The link has not been up since the process started, so the data may be of any age. A primary has this value
         * too.
         */
        NEVER_UP
    }

    /**
     * The server's release and the features that depend on it.
     *
     * @param release Redshank's version; empty for another server
     * @param unprovedLinks the bus links whose peer has not proved the secret; empty if the server knows of no secret
     */
    public record Software(String release, OptionalInt unprovedLinks) {
        /** Whether this is release 0.1, which has no metrics port and no bus secret, and refuses their directives. */
        public boolean isFirstRelease() {
            return release.startsWith("0.1.");
        }
    }
}
