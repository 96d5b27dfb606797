package dev.redshank.cluster.durability;

/**
 * This node's role in its shard's Paxos. Only {@link Leadership} changes it.
 *
 * <pre>
 * Follower, Preparing  to Preparing  it sends PREPARE with a new ballot
 * Leading, Renewing    to Renewing   the same, when it needs a new ballot
 * Preparing, Renewing  to Leading    the prepare phase has succeeded, and this node is the primary
 * Leading              to Follower   it steps down: it has promised another ballot, is behind, or is now a replica
 * Renewing             to Preparing  it steps down
 * any                  to Follower   durable mode ends, or an administrator forces leadership
 * </pre>
 */
sealed interface PaxosRole {
    /** The node is only an acceptor. A primary in this role acknowledges no write while durable mode is on. */
    record Follower() implements PaxosRole {}

    /** The node has sent PREPARE. A replica stays in this role from then until it is promoted. */
    record Preparing(PreparePhase prepare) implements PaxosRole {}

    /** The node leads. It needs a new ballot once a member has reported a higher promise, or a needed one has left. */
    record Leading(LeaderState leader, boolean needsNewBallot) implements PaxosRole {}

    /** A leader prepares a higher ballot. Meanwhile it commits with the members that still follow it. */
    record Renewing(LeaderState leader, PreparePhase prepare) implements PaxosRole {}
}
