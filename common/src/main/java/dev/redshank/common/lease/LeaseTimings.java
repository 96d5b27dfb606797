package dev.redshank.common.lease;

/** The timings of a single shard's lease, on which the node and the operator must agree. */
public final class LeaseTimings {
    /** How long a lease that the operator grants lasts. The operator gives this to the nodes as cluster-lease. */
    public static final long GRANTED_MS = 15_000;

    /**
     * The longest lease that a node gives itself for winning an election, before the old primary is known to have
     * stepped down. Only a node with more than this left can have had its lease from the operator.
     */
    public static final long AFTER_ELECTION_MS = 4000;

    private LeaseTimings() {}
}
