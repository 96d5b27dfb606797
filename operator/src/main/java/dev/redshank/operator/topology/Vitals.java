package dev.redshank.operator.topology;

import java.util.Optional;
import java.util.OptionalInt;

/**
 * What INFO and CLUSTER INFO say about a node.
 *
 * @param runId changes whenever the process restarts
 * @param downSeconds for how long the link has been {@link Link#DOWN}
 * @param maxBytes 0 for no limit
 * @param lease empty for a server that knows of none
 */
public record Vitals(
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
        Commitment commitment,
        Optional<Lease> lease) {
    /**
     * The time for which the only primary of a cluster may go on serving.
     *
     * @param clockMs the node's own clock, from which a grant runs
     * @param leftMs negative for a node that needs none now
     */
    public record Lease(long clockMs, long leftMs) {
        public static final long LENGTH_MS = 15_000;
    }

    /** A replica's link to its primary. */
    public enum Link {
        UP,
        DOWN,
        /** Not up once since the process started, so its data may be of any age. Also the value for a primary. */
        NEVER_UP
    }

    /**
     * What the server is and can do.
     *
     * @param release Redshank's version; empty for another server
     * @param unprovedLinks the bus links whose peer has not proved the secret; empty if the server knows of no secret
     */
    public record Software(String release, OptionalInt unprovedLinks) {
        /** It has no metrics port and no bus secret, and refuses their directives. */
        public boolean isFirstRelease() {
            return release.startsWith("0.1.");
        }
    }
}
