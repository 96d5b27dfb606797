package dev.redshank.operator.topology;

/**
 * What INFO and CLUSTER INFO say about a node.
 *
 * @param runId changes whenever the process restarts
 * @param maxBytes 0 for no limit
 */
public record Vitals(
        String runId, boolean clusterUp, Link link, long offset, long keys, long usedBytes, long maxBytes) {

    /** A replica's link to its primary. */
    public enum Link {
        UP,
        DOWN,
        /** Not up once since the process started, so its data may be of any age. Also the value for a primary. */
        NEVER_UP
    }
}
