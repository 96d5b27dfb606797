package dev.redshank.cluster.durability;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.ClusterEffect;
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

    private final ClusterContext context;
    private final Messenger messenger;
    private final StoredShard stored;
    private final LocalCopy copy;
    private final Acceptors acceptors;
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

    public Leadership(ClusterContext context, Messenger messenger, LocalRole role) {
        this.context = context;
        this.messenger = messenger;
        this.stored = new StoredShard(context);
        this.copy = new LocalCopy(context, role, stored);
        this.acceptors = new Acceptors(context, messenger, stored);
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
        return acceptors.all(copy.quorums()).stream().anyMatch(member -> {
            LogPosition position = acceptors.positionOf(member.id());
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
                        !replica.isNoFailover() && !replica.isFailed() && acceptors.seemsForeign(replica.id()))
                .findFirst();
    }

    /** For a replica that is about to ask for votes. If it may not yet, it bids. */
    public boolean prepareForElection() {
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
    public void forceLeadership() {
        leaderState = null;
        bid = null;
        forced = true;
        nextBidAtMs = Contact.NEVER;
    }

    public void tick() {
        reviewIsDue = true;
        if (isOn() || acceptors.isInUse()) {
            acceptors.review(copy.quorums(), copy.isCaughtUp());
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
        if (!copy.mayFollow(primary) || (!copy.quorums().isEmpty() && !copy.hasRecoveryPoint())) {
            acceptors.ask(primary, copy.message(Body.PaxosMessage.Kind.QUERY));
            // A leader could count this replica's acknowledgements, so its silence must not undo a promise.
            if (acceptors.seemsForeign(primary.id()) && !mode.mayBeLedBy(primary)) {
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
                    .notice("Leading this shard in durable mode, with ballot number "
                            + current.ballot().number());
            mode.onLeader(context.settings().syncReplicas());
            leaderState = new LeaderState(context, acceptors, stored, current.ballot());
            leaderState.begin(forced ? List.of() : copy.quorums());
            copy.onLeader(new LogPosition(current.ballot(), 0));
            bid = null;
            forced = false;
            reviewIsDue = true;
            servedWithoutMode = false;
        }
    }

    /** A new bid would spoil the replica's, so this only watches that the replica still has more. */
    private void yieldToReplica() {
        Body.PaxosMessage question = copy.message(Body.PaxosMessage.Kind.QUERY);
        acceptors.all(copy.quorums()).forEach(member -> acceptors.ask(member, question));
        if (context.elapsedMs(verdictAtMs) >= VERDICT_INTERVAL_MS) {
            if (context.elapsedMs(verdictAtMs) > 2 * VERDICT_INTERVAL_MS) {
                context.log().warning("A replica has writes that this primary lacks; waiting for it to take over");
            }
            verdictAtMs = context.nowMs();
            messenger.broadcast(new Body.Fail(context.myself().id()), 0);
        }
    }

    private boolean isCleared() {
        return bid != null && !outbid && isPromised(bid) && bid.hasSucceeded();
    }

    private boolean isPromised(PreparePhase current) {
        return current.ballot().equals(copy.promised());
    }

    private void pursue() {
        if (bid == null || outbid || !isPromised(bid)) {
            if (context.nowMs() < nextBidAtMs) {
                return;
            }
            bid = new PreparePhase(context, copy, acceptors, nextBallot(), servedWithoutMode);
            outbid = false;
        }
        bid.send();
    }

    private Ballot nextBallot() {
        long round = Math.max(
                        highestRound,
                        Math.max(
                                copy.promised().number(), copy.position().term().number()))
                + 1;
        Ballot ballot = new Ballot(round, context.myself().id());
        copy.promise(ballot);
        return ballot;
    }

    public void onMessage(Member sender, Body.PaxosMessage message) {
        acceptors.onMessage(sender, message);
        reviewIsDue = true;
        boolean sameShard = message.shard().equals(context.myself().shardId());
        switch (message.kind()) {
            case PREPARE, LEADING -> {
                if (sameShard
                        && message.ballot().proposer().equals(sender.id())
                        && mayClaim(sender, message.ballot())) {
                    onClaim(message);
                }
                acceptors.answer(sender, copy.message(Body.PaxosMessage.Kind.PROMISE));
            }
            case PROMISE -> {
                if (sameShard) {
                    onStanding(sender, message);
                }
            }
            case QUERY -> answerReplica(sender);
            case MODE_OFF -> {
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

    private void onClaim(Body.PaxosMessage claim) {
        boolean isNews = claim.ballot().isAbove(copy.promised());
        if (!copy.promise(claim.ballot())) {
            return;
        }
        if (claim.kind() == Body.PaxosMessage.Kind.LEADING) {
            copy.onLeader(claim.position());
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

    private void onStanding(Member sender, Body.PaxosMessage standing) {
        highestRound = Math.max(highestRound, standing.ballot().number());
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
            acceptors.answer(replica, leaderState.announcement());
        } else {
            boolean free = context.myself().isPrimary() && !isOn();
            acceptors.answer(
                    replica, copy.message(free ? Body.PaxosMessage.Kind.MODE_OFF : Body.PaxosMessage.Kind.PROMISE));
        }
    }
}
