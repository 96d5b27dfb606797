package dev.redshank.cluster.durability;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Body.PaxosMessage;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.ClusterEffect;
import dev.redshank.cluster.core.LocalRole;
import dev.redshank.cluster.core.Messenger;
import dev.redshank.cluster.core.QuorumRecord;
import dev.redshank.cluster.durability.PaxosRole.Follower;
import dev.redshank.cluster.durability.PaxosRole.Leading;
import dev.redshank.cluster.durability.PaxosRole.Preparing;
import dev.redshank.cluster.durability.PaxosRole.Renewing;
import dev.redshank.cluster.topology.Ballot;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.LogPosition;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.Topology;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Runs this node's side of its shard's Paxos, and makes every change of {@link PaxosRole}. A primary acknowledges writes
 * only as the leader, and leads only after a {@link PreparePhase} has shown that it has every acknowledged write.
 * docs/durability.md explains why that is safe.
 */
public final class Leadership {
    private static final long FAIL_INTERVAL_MS = 500;
    /** How long to let another member's prepare phase run before preempting it, so that two proposers do not duel. */
    private static final long BACKOFF_MS = 1000;

    private final ClusterContext context;
    private final Messenger messenger;
    private final StoredShard stored;
    private final LocalCopy copy;
    private final Acceptors acceptors;
    private final ShardMode mode;

    private PaxosRole role = new Follower();
    private long highestBallotNumber;
    private long nextPrepareAtMs = Contact.NEVER;
    private long failSentAtMs = Contact.NEVER;
    private boolean reviewIsDue;
    /** An administrator has declared this node's data to be the shard's, so it leads without waiting for promises. */
    private boolean forced;
    /** This primary has been writable with durable mode off, so its data is the shard's whatever the offsets say. */
    private boolean servedWithoutMode;

    public Leadership(ClusterContext context, Messenger messenger, LocalRole localRole) {
        this.context = context;
        this.messenger = messenger;
        this.stored = new StoredShard(context);
        this.copy = new LocalCopy(context, localRole, stored);
        this.acceptors = new Acceptors(context, messenger, stored);
        this.mode = new ShardMode(context, stored, copy);
    }

    public LocalCopy copy() {
        return copy;
    }

    /** Returns null unless this node is a primary that leads. */
    public @Nullable LeaderState leaderState() {
        return switch (role) {
            case Follower _, Preparing _ -> null;
            case Leading leading -> leading.leader();
            case Renewing renewing -> renewing.leader();
        };
    }

    private @Nullable PreparePhase preparePhase() {
        return switch (role) {
            case Follower _, Leading _ -> null;
            case Preparing preparing -> preparing.prepare();
            case Renewing renewing -> renewing.prepare();
        };
    }

    /** Whether durable mode is on. */
    public boolean isOn() {
        return mode.isOn();
    }

    /** The members that keep this primary's prepare phase from succeeding. */
    public List<NodeId> awaited() {
        return role instanceof Preparing(PreparePhase prepare) && isWaitingToLead() ? prepare.awaited() : List.of();
    }

    /** Whether a prepare phase may have to wait for the node, which gossip need not have introduced. */
    public boolean mayAwait(NodeId id) {
        return acceptors.possibleHolders(copy.quorums()).contains(id) && !acceptors.hasLeft(id);
    }

    /** Whether this is a primary that does not lead yet. It must neither change its data nor let it be copied. */
    public boolean isWaitingToLead() {
        return leaderState() == null && context.myself().isPrimary() && isOn();
    }

    /** Whether this node could lead, but for the read lease of its predecessor. */
    public boolean isWaitingForLease() {
        PreparePhase prepare = preparePhase();
        return prepare != null && prepare.isWaitingForLease();
    }

    /** Whether this primary has found a replica that is ahead, and so declares itself failed to have it elected. */
    public boolean isYielding() {
        return isWaitingToLead() && !forced && isBehind();
    }

    /** Whether a member that could be elected is ahead of this node. */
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
        ClusterMember primary = context.myPrimary();
        return primary == null || copy.mayFollow(primary);
    }

    /** A replica that does not know durable mode. It could be elected without a prepare phase, and so lose writes. */
    public Optional<ClusterMember> foreignReplica() {
        return context.topology().replicasOf(context.myself()).stream()
                .filter(replica ->
                        !replica.isNoFailover() && !replica.isFailed() && acceptors.seemsForeign(replica.id()))
                .findFirst();
    }

    /** Returns whether this replica may ask for votes. If it may not yet, it starts or repeats its prepare phase. */
    public boolean prepareForElection() {
        if (mayWin()) {
            return true;
        }
        sendPrepare();
        return isPrepared();
    }

    public boolean mayWin() {
        return !isOn() || isPrepared();
    }

    /** Makes this primary's data the shard's, whatever writes it lacks. It will lead with a new ballot and quorum. */
    public void forceLeadership() {
        role = new Follower();
        forced = true;
        nextPrepareAtMs = Contact.NEVER;
    }

    public void tick() {
        reviewIsDue = true;
        if (isOn() || acceptors.isInUse()) {
            acceptors.review(copy.quorums(), copy.isCaughtUp());
        }
    }

    /** While {@code held}, this primary has restarted or is handing over, so it must not start to lead and write. */
    public void advance(boolean held) {
        if (!context.myself().isPrimary()) {
            advanceAsReplica();
        } else if (isOn()) {
            advanceAsPrimary(held);
        } else {
            turnOff();
        }
    }

    private void advanceAsReplica() {
        stepDown();
        forced = false;
        servedWithoutMode = false;
        mode.followAsReplica();
        ClusterMember primary = context.myPrimary();
        if (primary != null && (!copy.mayFollow(primary) || (!copy.quorums().isEmpty() && !copy.hasRecoveryPoint()))) {
            acceptors.ask(primary, copy.message(PaxosMessage.Kind.QUERY));
            // A silent primary is followed only if it cannot be a leader. A leader would count this replica's
            // acknowledgements, which would break a promise to a higher ballot.
            if (acceptors.seemsForeign(primary.id()) && !mode.mayBeLedBy(primary)) {
                copy.permit(primary);
            }
        }
    }

    private void advanceAsPrimary(boolean held) {
        mode.keepAsPrimary(leaderState() != null);
        boolean wasLeading = leaderState() != null;
        boolean leadsUnopposed = role instanceof Leading leading && !leading.needsNewBallot();
        if (!leadsUnopposed && !held) {
            tryToLead();
        }
        // A new leader looks at its quorum with the next input, when the directives that it has taken are in force.
        if (role instanceof Leading leading && reviewIsDue && wasLeading) {
            reviewIsDue = false;
            leading.leader().advance();
            if (leading.leader().mustPrepareAgain()) {
                role = new Leading(leading.leader(), true);
            }
        }
    }

    private void turnOff() {
        role = new Follower();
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

    private void tryToLead() {
        if (!isPrepared()) {
            if (!forced && isBehind()) {
                stepDown();
                yieldToReplica();
                return;
            }
            sendPrepare();
        }
        PreparePhase prepare = preparePhase();
        if (prepare != null
                && prepare.isViable()
                && (forced || (prepare.hasSucceeded() && !prepare.isWaitingForLease()))) {
            becomeLeader(prepare);
        }
    }

    private void becomeLeader(PreparePhase prepare) {
        Ballot ballot = prepare.ballot();
        context.log().notice("Leading this shard in durable mode, with ballot number " + ballot.number());
        mode.onLeader(context.settings().syncReplicas());
        if (leaderState() == null) {
            mode.keepZones();
        }
        LeaderState leader = new LeaderState(context, acceptors, stored, ballot, prepare.leftBefore());
        role = new Leading(leader, false);
        leader.begin(forced ? List.of() : copy.quorums());
        copy.onLeader(new LogPosition(ballot, 0));
        forced = false;
        reviewIsDue = true;
        servedWithoutMode = false;
    }

    /** Stops leading. A prepare phase that is under way goes on. */
    private void stepDown() {
        role = switch (role) {
            case Follower _, Preparing _ -> role;
            case Leading _ -> new Follower();
            case Renewing renewing -> new Preparing(renewing.prepare());
        };
    }

    /** Sends QUERY to check that the replica is still ahead. A PREPARE would preempt the replica's own. */
    private void yieldToReplica() {
        PaxosMessage query = copy.message(PaxosMessage.Kind.QUERY);
        acceptors.all(copy.quorums()).forEach(member -> acceptors.ask(member, query));
        if (context.elapsedMs(failSentAtMs) >= FAIL_INTERVAL_MS) {
            if (context.elapsedMs(failSentAtMs) > 2 * FAIL_INTERVAL_MS) {
                context.log().warning("A replica has writes that this primary lacks; waiting for it to take over");
            }
            failSentAtMs = context.nowMs();
            messenger.broadcast(new Body.Fail(context.myself().id()), 0);
        }
    }

    private boolean isPrepared() {
        PreparePhase prepare = preparePhase();
        return prepare != null && prepare.isViable() && prepare.hasSucceeded();
    }

    /** Repeats the present PREPARE or, if that cannot succeed and the backoff is over, starts with a new ballot. */
    private void sendPrepare() {
        PreparePhase prepare = preparePhase();
        if (prepare == null || !prepare.isViable()) {
            if (context.nowMs() < nextPrepareAtMs) {
                return;
            }
            prepare = new PreparePhase(context, copy, acceptors, nextBallot(), servedWithoutMode);
            LeaderState leader = leaderState();
            role = leader == null ? new Preparing(prepare) : new Renewing(leader, prepare);
        }
        prepare.send();
    }

    /** Picks a ballot above all that this node has seen, and promises it. */
    private Ballot nextBallot() {
        long highestHere =
                Math.max(copy.promised().number(), copy.position().ballot().number());
        Ballot ballot = new Ballot(
                Math.max(highestBallotNumber, highestHere) + 1, context.myself().id());
        copy.promise(ballot);
        return ballot;
    }

    public void onMessage(ClusterMember sender, PaxosMessage message) {
        acceptors.onMessage(sender, message);
        reviewIsDue = true;
        boolean sameShard = message.shard().equals(context.myself().shardId());
        switch (message.kind()) {
            case PREPARE, LEADING -> {
                Ballot ballot = message.ballot();
                if (sameShard && ballot.proposer().equals(sender.id()) && mayPropose(sender, ballot)) {
                    onPromiseRequest(message);
                }
                acceptors.answer(sender, copy.message(PaxosMessage.Kind.PROMISE));
            }
            case PROMISE -> {
                if (sameShard) {
                    onPromise(sender, message.ballot());
                }
            }
            case QUERY -> onQuery(sender);
            case MODE_OFF -> {
                if (context.myself().isReplicaOf(sender)) {
                    copy.permit(sender);
                    mode.onEnded();
                }
            }
        }
    }

    /**
     * A new ballot is promised only to a member that has the same primary as this node. Otherwise a former primary that
     * returns would depose its successor before it learns that it has one.
     */
    private boolean mayPropose(ClusterMember sender, Ballot ballot) {
        Topology topology = context.topology();
        return ballot.equals(copy.promised())
                || topology.primaryOrSelf(sender).equals(topology.primaryOrSelf(context.myself()));
    }

    private void onPromiseRequest(PaxosMessage request) {
        boolean isHigher = request.ballot().isAbove(copy.promised());
        if (!copy.promise(request.ballot())) {
            return;
        }
        if (request.kind() == PaxosMessage.Kind.LEADING) {
            copy.onLeader(request.position());
            mode.onLeader(request.stored().syncReplicas());
        }
        if (isHigher) {
            stepDown();
            servedWithoutMode = false;
            // A replica that is ahead of the proposer does not back off, because its answer does not count for that
            // proposer.
            boolean isReplicaAhead = copy.position().isAheadOf(request.position())
                    && !context.myself().isPrimary();
            backOff(isReplicaAhead ? 0 : BACKOFF_MS);
        }
    }

    private void onPromise(ClusterMember sender, Ballot promised) {
        highestBallotNumber = Math.max(highestBallotNumber, promised.number());
        if (promised.isAbove(copy.promised()) && preempt()) {
            // A node outside the quorum made its higher promise before it joined, so there is no competing proposer
            // to back off for.
            boolean isInQuorum =
                    copy.quorums().stream().anyMatch(quorum -> quorum.members().contains(sender.id()));
            backOff(isInQuorum && !forced ? BACKOFF_MS / 4 : 0);
        }
    }

    /** Marks this node's latest ballot as preempted. Returns false if it has none, or that was marked already. */
    private boolean preempt() {
        return switch (role) {
            case Follower _ -> false;
            case Preparing preparing -> preparing.prepare().preempt();
            case Renewing renewing -> renewing.prepare().preempt();
            case Leading leading -> {
                role = new Leading(leading.leader(), true);
                yield !leading.needsNewBallot();
            }
        };
    }

    private void backOff(long delayMs) {
        nextPrepareAtMs = context.nowMs() + delayMs + context.random().nextLong(delayMs + 1);
    }

    private void onQuery(ClusterMember sender) {
        LeaderState leader = leaderState();
        if (leader != null) {
            acceptors.answer(sender, leader.announcement());
        } else {
            boolean modeIsOff = context.myself().isPrimary() && !isOn();
            acceptors.answer(sender, copy.message(modeIsOff ? PaxosMessage.Kind.MODE_OFF : PaxosMessage.Kind.PROMISE));
        }
    }
}
