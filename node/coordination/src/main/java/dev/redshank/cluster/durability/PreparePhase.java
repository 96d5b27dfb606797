package dev.redshank.cluster.durability;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.Quorum;
import dev.redshank.cluster.topology.Ballot;
import dev.redshank.cluster.topology.Member;
import dev.redshank.cluster.topology.NodeId;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * One attempt to show that this node has every acknowledged write. Members that promise its ballot stop acknowledging
 * any earlier leader, and say how far they have come.
 */
final class PreparePhase {
    private final ClusterContext context;
    private final LocalCopy copy;
    private final Acceptors acceptors;
    private final Ballot ballot;
    private final boolean turnsModeOn;
    private boolean preempted;

    /** A primary that has been serving without the mode has the shard's data by definition, whoever is down. */
    PreparePhase(ClusterContext context, LocalCopy copy, Acceptors acceptors, Ballot ballot, boolean turnsModeOn) {
        this.context = context;
        this.copy = copy;
        this.acceptors = acceptors;
        this.ballot = ballot;
        this.turnsModeOn = turnsModeOn;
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

    /** Whether this attempt can still succeed: neither a member nor this node has promised a higher ballot. */
    boolean isViable() {
        return !preempted && ballot.equals(copy.promised());
    }

    void send() {
        Body.PaxosMessage prepare = copy.message(Body.PaxosMessage.Kind.PREPARE);
        acceptors.all(copy.quorums()).forEach(member -> acceptors.ask(member, prepare));
    }

    /**
     * Enough members that have forgotten nothing make the proof by themselves. After restarts there may be too few of
     * those, and the quorums may be an old file's. Then everyone who may hold a write must answer, and have no more.
     */
    boolean hasSucceeded() {
        List<Quorum> quorums = copy.quorums();
        return (!quorums.isEmpty()
                        && quorums.stream()
                                .allMatch(quorum ->
                                        quorum.isPrepareQuorum(id -> hasPromisedAndIsNotAhead(id) && isCaughtUp(id))))
                || awaited().isEmpty();
    }

    /** The members that have not answered, or have more than this node. */
    List<NodeId> awaited() {
        Set<NodeId> ids = acceptors.possibleHolders(copy.quorums());
        Optional.ofNullable(context.myself().primaryId()).ifPresent(ids::add);
        return ids.stream()
                .filter(id -> !hasPromisedAndIsNotAhead(id) && !acceptors.hasLeft(id) && !mayBeSkipped(id))
                .toList();
    }

    /** Nothing has been acknowledged in durable mode before a shard's first leader, so that one need not hear everyone. */
    private boolean mayBeSkipped(NodeId id) {
        Member member = context.topology().find(id);
        boolean isFirst = turnsModeOn || (copy.quorums().isEmpty() && !acceptors.knowOfALeader());
        // A replica that never heard of a leader may just have missed it, unless every other replica says the same.
        boolean wouldKnow =
                context.myself().isPrimary() || id.equals(context.myself().primaryId());
        return isFirst
                && wouldKnow
                && acceptors.promiseOf(id, ballot) == null
                && (member == null || member.isFailed() || acceptors.seemsForeign(id));
    }

    /** It has promised, and has nothing that this node lacks. */
    private boolean hasPromisedAndIsNotAhead(NodeId id) {
        Body.PaxosMessage promise = acceptors.promiseOf(id, ballot);
        return id.equals(context.myself().id()) || (promise != null && !copy.isBehind(promise.position(), turnsModeOn));
    }

    private boolean isCaughtUp(NodeId id) {
        return id.equals(context.myself().id()) ? copy.isCaughtUp() : acceptors.isCaughtUp(id, ballot);
    }
}
