package dev.redshank.cluster.durability;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.core.Context;
import dev.redshank.cluster.core.Quorum;
import dev.redshank.cluster.topology.Ballot;
import dev.redshank.cluster.topology.LogPosition;
import dev.redshank.cluster.topology.Member;
import dev.redshank.cluster.topology.NodeId;
import java.util.List;

/**
 * One attempt to show that this node has every acknowledged write. Members that promise its ballot stop acknowledging
 * any earlier leader, and say how far they have come.
 */
final class Bid {
    private final Context context;
    private final LocalCopy copy;
    private final Siblings siblings;
    private final Ballot ballot;
    private final boolean turnsModeOn;

    /** A primary that has been serving without the mode has the shard's data by definition, whoever is down. */
    Bid(Context context, LocalCopy copy, Siblings siblings, Ballot ballot, boolean turnsModeOn) {
        this.context = context;
        this.copy = copy;
        this.siblings = siblings;
        this.ballot = ballot;
        this.turnsModeOn = turnsModeOn;
    }

    Ballot ballot() {
        return ballot;
    }

    void send() {
        Body.Pledge bid = copy.say(Body.Pledge.Kind.BID);
        siblings.all(copy.quorums()).forEach(member -> siblings.ask(member, bid));
    }

    boolean isCleared() {
        List<Quorum> quorums = copy.quorums();
        return quorums.isEmpty() ? knowsOfNoCharter() : quorums.stream().allMatch(this::isClearedBy);
    }

    /** Whether a member that could be elected has more than this node. */
    boolean isBehind() {
        return siblings.all(copy.quorums()).stream()
                .anyMatch(member -> !member.isNoFailover() && !member.isFailedOrSuspected() && isAhead(member.id()));
    }

    /** The second case is for a shard whose members have all restarted. Nobody vouches, but nobody has more. */
    private boolean isClearedBy(Quorum quorum) {
        return quorum.isCutOffBy(id -> isLevel(id) && vouches(id))
                || quorum.members().stream().allMatch(id -> isLevel(id) || siblings.hasLeft(id));
    }

    /** Without a quorum in its data this node cannot tell who acknowledged what, so it asks everyone who could have. */
    private boolean knowsOfNoCharter() {
        Member primary = context.myPrimary();
        return siblings.all(List.of()).stream().allMatch(member -> {
            boolean excused = member.isNoFailover()
                    || (member.isFailed() && (turnsModeOn || member.equals(primary)))
                    || siblings.isForeign(member)
                    || siblings.hasLeft(member.id());
            return isLevel(member.id()) || (excused && !isAhead(member.id()));
        });
    }

    /** It has promised, and has nothing that this node lacks. */
    private boolean isLevel(NodeId id) {
        return id.equals(context.myself().id()) || (siblings.promiseOf(id, ballot) != null && !isAhead(id));
    }

    private boolean isAhead(NodeId id) {
        Body.Pledge promise = siblings.promiseOf(id, ballot);
        LogPosition mine = copy.position();
        // Offsets that were written without a quorum may belong to different histories.
        return promise != null
                && (turnsModeOn
                        ? promise.position().term().isAbove(mine.term())
                        : promise.position().isAheadOf(mine));
    }

    private boolean vouches(NodeId id) {
        return id.equals(context.myself().id()) ? copy.vouches() : siblings.vouches(id, ballot);
    }
}
