package dev.redshank.cluster.durability;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.Quorum;
import dev.redshank.cluster.topology.Ballot;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.NodeId;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Phase 1 of Paxos under one ballot. Members that promise the ballot stop acknowledging any earlier leader, and report
 * their log positions. The proposer does not fetch writes that it lacks: the phase succeeds only if it already has
 * every acknowledged write.
 */
final class PreparePhase {
    /** The read lease, and a quarter more because clocks may run at different rates. */
    private static final long LEASE_WAIT_MS = LeaderState.READ_LEASE_MS * 5 / 4;

    private final ClusterContext context;
    private final LocalCopy copy;
    private final Acceptors acceptors;
    private final Ballot ballot;
    private final boolean turnsModeOn;

    /** The nodes that may hold a write, as far as this phase has heard of them. */
    private final Set<NodeId> holders;

    private final Set<NodeId> leftBefore;
    private boolean preempted;
    private long succeededAtMs = Contact.NEVER;

    /**
     * If this node {@code turnsModeOn}, it has been serving without the mode, so its data is the shard's whoever is
     * down.
     */
    PreparePhase(ClusterContext context, LocalCopy copy, Acceptors acceptors, Ballot ballot, boolean turnsModeOn) {
        this.context = context;
        this.copy = copy;
        this.acceptors = acceptors;
        this.ballot = ballot;
        this.turnsModeOn = turnsModeOn;
        this.holders = acceptors.possibleHolders(copy.quorums());
        this.leftBefore = holders.stream().filter(acceptors::hasLeft).collect(Collectors.toSet());
    }

    /** The members that had left the shard when this phase began, so that all of their promises precede it. */
    Set<NodeId> leftBefore() {
        return leftBefore;
    }

    Ballot ballot() {
        return ballot;
    }

    /** Notes that a member has promised a higher ballot. Returns whether that is news. */
    boolean preempt() {
        boolean isNews = !preempted;
        preempted = true;
        return isNews;
    }

    /**
     * Whether this attempt can still succeed: nobody has promised a higher ballot, and no member has left meanwhile. The
     * answers so far may be from before the others got the writes that such a member had.
     */
    boolean isViable() {
        holders.addAll(acceptors.possibleHolders(copy.quorums()));
        return !preempted
                && ballot.equals(copy.promised())
                && holders.stream().allMatch(id -> leftBefore.contains(id) || !acceptors.hasLeft(id));
    }

    void send() {
        Body.PaxosMessage prepare = copy.message(Body.PaxosMessage.Kind.PREPARE);
        acceptors.all(copy.quorums()).forEach(member -> acceptors.ask(member, prepare));
    }

    /**
     * Whether the promises show that this node has every acknowledged write. Normally that takes a prepare quorum of
     * members that are caught up and not ahead. After restarts too few may be caught up, and the quorums may come from
     * an old file. Then every node that may hold a write must have promised, and none may be ahead.
     */
    boolean hasSucceeded() {
        List<Quorum> quorums = copy.quorums();
        boolean succeeded = (!quorums.isEmpty()
                        && quorums.stream()
                                .allMatch(quorum ->
                                        quorum.isPrepareQuorum(id -> hasPromisedAndIsNotAhead(id) && isCaughtUp(id))))
                || awaited().isEmpty();
        if (succeeded && succeededAtMs == Contact.NEVER) {
            succeededAtMs = context.nowMs();
        }
        return succeeded;
    }

    /**
     * Whether the phase has succeeded so recently that the last leader may still answer reads under its lease. That is
     * the leader of this copy's ballot: it waited for the ones before it, and no later one has committed anything.
     */
    boolean isWaitingForLease() {
        NodeId lastLeader = copy.position().ballot().proposer();
        return succeededAtMs != Contact.NEVER
                && context.elapsedMs(succeededAtMs) <= LEASE_WAIT_MS
                && !copy.quorums().isEmpty()
                && !lastLeader.equals(context.myself().id())
                && acceptors.promiseOf(lastLeader, ballot) == null;
    }

    /** The members that have not promised, or are ahead of this node. */
    List<NodeId> awaited() {
        Set<NodeId> ids = acceptors.possibleHolders(copy.quorums());
        Optional.ofNullable(context.myself().primaryId()).ifPresent(ids::add);
        return ids.stream()
                .filter(id -> !hasPromisedAndIsNotAhead(id) && !acceptors.hasLeft(id) && !mayBeSkipped(id))
                .toList();
    }

    /**
     * Whether the phase may succeed without this member. Only a shard's first leader may skip those that are down or
     * foreign, because no write has been acknowledged in durable mode before it.
     */
    private boolean mayBeSkipped(NodeId id) {
        ClusterMember member = context.topology().find(id);
        boolean isFirst = turnsModeOn || (copy.quorums().isEmpty() && !acceptors.knowOfALeader());
        // A replica may have missed an earlier leader, so it may skip only its primary and must hear from every other
        // replica.
        boolean wouldKnow =
                context.myself().isPrimary() || id.equals(context.myself().primaryId());
        return isFirst
                && wouldKnow
                && acceptors.promiseOf(id, ballot) == null
                && (member == null || member.isFailed() || acceptors.seemsForeign(id));
    }

    private boolean hasPromisedAndIsNotAhead(NodeId id) {
        Body.PaxosMessage promise = acceptors.promiseOf(id, ballot);
        return id.equals(context.myself().id()) || (promise != null && !copy.isBehind(promise.position(), turnsModeOn));
    }

    private boolean isCaughtUp(NodeId id) {
        return id.equals(context.myself().id()) ? copy.isCaughtUp() : acceptors.isCaughtUp(id, ballot);
    }
}
