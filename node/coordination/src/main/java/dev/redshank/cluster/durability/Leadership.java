package dev.redshank.cluster.durability;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.core.ClusterEffect;
import dev.redshank.cluster.core.Context;
import dev.redshank.cluster.core.LocalRole;
import dev.redshank.cluster.core.Messenger;
import dev.redshank.cluster.core.QuorumRecord;
import dev.redshank.cluster.topology.Ballot;
import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.LogPosition;
import dev.redshank.cluster.topology.Member;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.Topology;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Durable mode's part in the protocol. A primary acknowledges writes only as its shard's leader, and leads only after
 * a {@link PreparePhase} has shown that it has every acknowledged write. docs/durability.md has the argument.
 */
public final class Leadership {
    private static final long VERDICT_INTERVAL_MS = 500;

    /** How long to let another member's bid run before outbidding it. */
    private static final long COURTESY_MS = 1000;

    private final Context context;
    private final Messenger messenger;
    private final StoredShard stored;
    private final LocalCopy copy;
    private final Siblings siblings;
    private final ShardMode mode;
    private @Nullable PreparePhase bid;
    private @Nullable LeaderState leaderState;
    private long highestRound;
    private long nextBidAtMs = Contact.NEVER;
    private long verdictAtMs = Contact.NEVER;
    private boolean reviewIsDue;
    private boolean outbid;
    private boolean forced;
    private boolean servedWithoutMode;

    public Leadership(Context context, Messenger messenger, LocalRole role) {
        this.context = context;
        this.messenger = messenger;
        this.stored = new StoredShard(context);
        this.copy = new LocalCopy(context, role, stored);
        this.siblings = new Siblings(context, messenger, stored);
        this.mode = new ShardMode(context, stored, copy);
    }

    public LocalCopy copy() {
        return copy;
    }

    /** Null unless this is a primary that leads. */
    public @Nullable LeaderState leaderState() {
        return leaderState;
    }

    public boolean isOn() {
        return mode.isOn();
    }

    /** The members that keep this node's bid from succeeding. */
    public List<NodeId> awaited() {
        return bid == null || !isWaitingToLead() ? List.of() : bid.awaited();
    }

    /** A primary that does not lead must neither change its data nor let it be copied. */
    public boolean isWaitingToLead() {
        return leaderState == null && context.myself().isPrimary() && isOn();
    }

    /** It has found that a replica has more, and has declared itself failed so that one is elected. */
    public boolean isYielding() {
        return isWaitingToLead() && !forced && isBehind();
    }

    /** Whether a member that could be elected has more than this node. */
    private boolean isBehind() {
        return siblings.all(copy.quorums()).stream().anyMatch(member -> {
            LogPosition position = siblings.positionOf(member.id());
            return !member.isNoFailover()
                    && !member.isFailedOrSuspected()
                    && position != null
                    && position.isOffsetKnown()
                    && copy.isBehind(position, servedWithoutMode);
        });
    }

    public boolean mayFollowPrimary() {
        Member primary = context.myPrimary();
        return primary == null || copy.mayFollow(primary);
    }

    /** A replica that could be elected without a bid, which would break the promise. */
    public Optional<Member> foreignReplica() {
        return context.topology().replicasOf(context.myself()).stream()
                .filter(replica ->
                        !replica.isNoFailover() && !replica.isFailed() && siblings.seemsForeign(replica.id()))
                .findFirst();
    }

    /** For a replica that is about to ask for votes. If it may not yet, it bids. */
    public boolean clearToStand() {
        if (!isOn() || isCleared()) {
            return true;
        }
        pursue();
        return isCleared();
    }

    public boolean mayWin() {
        return !isOn() || isCleared();
    }

    /** An administrator has made this primary's data the shard's, whatever it lacks. It starts over, with a new quorum. */
    public void seize() {
        leaderState = null;
        bid = null;
        forced = true;
        nextBidAtMs = Contact.NEVER;
    }

    public void tick() {
        reviewIsDue = true;
        if (isOn() || siblings.isInUse()) {
            siblings.review(copy.quorums(), copy.isCaughtUp());
        }
    }

    /** While {@code held}, this primary has restarted or is handing over, and must leave its data alone. */
    public void advance(boolean held) {
        Member primary = context.myPrimary();
        if (!context.myself().isPrimary()) {
            leaderState = null;
            forced = false;
            servedWithoutMode = false;
            mode.followAsReplica();
            if (primary != null) {
                seekPermit(primary);
            }
        } else if (!isOn()) {
            turnOff();
        } else {
            mode.keepAsPrimary(leaderState != null);
            if ((leaderState == null || outbid || bid != null) && !held) {
                takeLead();
            }
            if (leaderState != null && bid == null && reviewIsDue) {
                reviewIsDue = false;
                leaderState.advance();
            }
        }
    }

    private void seekPermit(Member primary) {
        if (!copy.mayFollow(primary) || (!copy.quorums().isEmpty() && !copy.knowsFloor())) {
            siblings.ask(primary, copy.say(Body.Pledge.Kind.ASK));
            // A leader could count this replica's acknowledgements, so its silence must not undo a promise.
            if (siblings.seemsForeign(primary.id()) && !mode.mayBeLedBy(primary)) {
                copy.permit(primary);
            }
        }
    }

    private void turnOff() {
        leaderState = null;
        bid = null;
        forced = false;
        if (context.isWritable()) {
            servedWithoutMode = true;
            mode.onEnded();
            if (!copy.quorums().isEmpty()) {
                context.log().warning("Durable mode is off: a failover can now lose acknowledged writes");
                context.emit(new ClusterEffect.RecordQuorums(
                        new QuorumRecord(context.myself().shardId(), nextBallot(), List.of())));
            }
        }
    }

    private void takeLead() {
        if (!isCleared() && !forced && isBehind()) {
            leaderState = null;
            yieldToReplica();
            return;
        }
        if (!isCleared()) {
            pursue();
        }
        PreparePhase current = bid;
        if (current != null && (isCleared() || (forced && !outbid && isPromised(current)))) {
            context.log()
                    .notice("Leading this shard in durable mode, in round "
                            + current.ballot().round());
            mode.onLeader(context.settings().syncReplicas());
            leaderState = new LeaderState(context, siblings, stored, current.ballot());
            leaderState.begin(forced ? List.of() : copy.quorums());
            copy.accept(new LogPosition(current.ballot(), 0));
            bid = null;
            forced = false;
            reviewIsDue = true;
            servedWithoutMode = false;
        }
    }

    /** A new bid would spoil the replica's, so this only watches that the replica still has more. */
    private void yieldToReplica() {
        Body.Pledge question = copy.say(Body.Pledge.Kind.ASK);
        siblings.all(copy.quorums()).forEach(member -> siblings.ask(member, question));
        if (context.elapsedMs(verdictAtMs) >= VERDICT_INTERVAL_MS) {
            if (context.elapsedMs(verdictAtMs) > 2 * VERDICT_INTERVAL_MS) {
                context.log().warning("A replica has writes that this primary lacks; waiting for it to take over");
            }
            verdictAtMs = context.nowMs();
            messenger.broadcast(new Body.Fail(context.myself().id()), 0);
        }
    }

    private boolean isCleared() {
        return bid != null && !outbid && isPromised(bid) && bid.isCleared();
    }

    private boolean isPromised(PreparePhase current) {
        return current.ballot().equals(copy.promised());
    }

    private void pursue() {
        if (bid == null || outbid || !isPromised(bid)) {
            if (context.nowMs() < nextBidAtMs) {
                return;
            }
            bid = new PreparePhase(context, copy, siblings, nextBallot(), servedWithoutMode);
            outbid = false;
        }
        bid.send();
    }

    private Ballot nextBallot() {
        long round = Math.max(
                        highestRound,
                        Math.max(copy.promised().round(), copy.position().term().round()))
                + 1;
        Ballot ballot = new Ballot(round, context.myself().id());
        copy.promise(ballot);
        return ballot;
    }

    public void onMessage(Member sender, Body.Pledge pledge) {
        siblings.onHeard(sender, pledge);
        reviewIsDue = true;
        boolean sameShard = pledge.shard().equals(context.myself().shardId());
        switch (pledge.kind()) {
            case BID, LEAD -> {
                if (sameShard && pledge.ballot().bidder().equals(sender.id()) && mayClaim(sender, pledge.ballot())) {
                    onClaim(pledge);
                }
                siblings.answer(sender, copy.say(Body.Pledge.Kind.STANDING));
            }
            case STANDING -> {
                if (sameShard) {
                    onStanding(sender, pledge);
                }
            }
            case ASK -> answerReplica(sender);
            case FREE -> {
                if (context.myself().isReplicaOf(sender)) {
                    copy.permit(sender);
                    mode.onEnded();
                }
            }
        }
    }

    /** A primary that returns from an absence must not unseat its successor before it learns that it has one. */
    private boolean mayClaim(Member sender, Ballot ballot) {
        Topology topology = context.topology();
        return ballot.equals(copy.promised()) || topology.headOf(sender).equals(topology.headOf(context.myself()));
    }

    private void onClaim(Body.Pledge claim) {
        boolean isNews = claim.ballot().isAbove(copy.promised());
        if (!copy.promise(claim.ballot())) {
            return;
        }
        if (claim.kind() == Body.Pledge.Kind.LEAD) {
            copy.accept(claim.position());
            mode.onLeader(claim.stored().syncReplicas());
        }
        if (isNews) {
            leaderState = null;
            servedWithoutMode = false;
            // One that has more than the bidder need not wait for a bid that it has just spoilt.
            giveWay(
                    copy.position().isAheadOf(claim.position())
                                    && !context.myself().isPrimary()
                            ? 0
                            : COURTESY_MS);
        }
    }

    private void onStanding(Member sender, Body.Pledge standing) {
        highestRound = Math.max(highestRound, standing.ballot().round());
        if (standing.ballot().isAbove(copy.promised()) && !outbid && (bid != null || leaderState != null)) {
            outbid = true;
            // A newcomer's promise is from its past, and no rival's bid.
            boolean isMember =
                    copy.quorums().stream().anyMatch(quorum -> quorum.members().contains(sender.id()));
            giveWay(isMember && !forced ? COURTESY_MS / 4 : 0);
        }
    }

    private void giveWay(long delayMs) {
        nextBidAtMs = context.nowMs() + delayMs + context.random().nextLong(delayMs + 1);
    }

    private void answerReplica(Member replica) {
        if (leaderState != null) {
            siblings.answer(replica, leaderState.claim());
        } else {
            boolean free = context.myself().isPrimary() && !isOn();
            siblings.answer(replica, copy.say(free ? Body.Pledge.Kind.FREE : Body.Pledge.Kind.STANDING));
        }
    }
}
