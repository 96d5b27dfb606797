package dev.redshank.cluster.failover;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Header;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.LocalRole;
import dev.redshank.cluster.core.Messenger;
import dev.redshank.cluster.durability.Leadership;
import dev.redshank.cluster.membership.Heartbeats;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.Topology;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A replica's campaign to replace its primary. Each round asks for votes in a new epoch. Rounds follow one another
 * quickly at first, and earlier ones stay open, so neither a split vote nor a slow voter costs a long timeout.
 */
public final class FailoverElection {
    private static final long FIRST_RETRY_MS = 250;
    private static final long MIN_ROUND_MS = 2000;

    private record Round(long startedAtMs, Set<NodeId> votes) {}

    private static final class Campaign {
        final ClusterMember primary;
        final boolean manual;
        final long startedAtMs;
        final Map<Long, Round> roundsByEpoch = new HashMap<>();
        /** When a replica of another shard last asked for votes. This replica's delay starts again from then. */
        long quietSinceMs;

        long retryMs = FIRST_RETRY_MS;
        long nextRoundAtMs = Contact.NEVER;

        Campaign(ClusterMember primary, boolean manual, long startedAtMs) {
            this.primary = primary;
            this.manual = manual;
            this.startedAtMs = startedAtMs;
            this.quietSinceMs = startedAtMs;
        }
    }

    private final ClusterContext context;
    private final Messenger messenger;
    private final Heartbeats heartbeats;
    private final Promotion promotion;
    private final ManualFailover manual;
    private final Leadership leadership;
    private final Candidacy candidacy;
    private @Nullable Campaign campaign;
    private @Nullable String loggedObstacle;

    public FailoverElection(
            ClusterContext context,
            Messenger messenger,
            Heartbeats heartbeats,
            LocalRole role,
            Promotion promotion,
            ManualFailover manual,
            Leadership leadership) {
        this.leadership = leadership;
        this.context = context;
        this.messenger = messenger;
        this.heartbeats = heartbeats;
        this.promotion = promotion;
        this.manual = manual;
        this.candidacy = new Candidacy(context, role, leadership);
    }

    /** Starts, continues or drops the campaign, as the topology now requires. */
    public void advance() {
        ClusterMember primary = context.myPrimary();
        boolean requested = manual.isReady();
        if (primary == null || primary.slotCount() == 0 || !(requested || mayReplace(primary))) {
            campaign = null;
            return;
        }
        if (campaign == null || !campaign.primary.equals(primary) || campaign.manual != requested) {
            campaign = new Campaign(primary, requested, context.nowMs());
            candidacy.rivals(primary).forEach(heartbeats::ping);
        }
        if (isRoundDue(campaign) && (manual.isForced() || leadership.prepareForElection())) {
            startRound(campaign);
        }
    }

    /** Whether a round that this replica has opened could still be won. */
    public boolean isCampaigning() {
        return campaign != null;
    }

    private boolean mayReplace(ClusterMember primary) {
        String obstacle = primary.isFailed() ? candidacy.obstacle(primary) : null;
        if (obstacle != null && !obstacle.equals(loggedObstacle)) {
            context.log().warning("This replica does not replace its failed primary: " + obstacle);
        }
        loggedObstacle = obstacle;
        return primary.isFailed() && obstacle == null;
    }

    private boolean isRoundDue(Campaign current) {
        if (context.nowMs() < current.nextRoundAtMs) {
            return false;
        }
        return current.manual
                || (context.elapsedMs(current.quietSinceMs) >= candidacy.delayMs(current.primary, current.startedAtMs)
                        && couldWin());
    }

    /**
     * Whether a majority of voters is reachable. A failed one counts if it is connected, as a restarted primary does
     * vote.
     */
    private boolean couldWin() {
        Topology topology = context.topology();
        return topology.countVoters(voter -> voter.contact().isConnected() && !voter.isSuspected())
                >= topology.quorum();
    }

    private void startRound(Campaign current) {
        ClusterMember primary = current.primary;
        boolean failedRecently = context.elapsedMs(primary.contact().failedAtMs) < context.nodeTimeoutMs();
        if (current.roundsByEpoch.isEmpty() && primary.isFailed() && failedRecently) {
            // Send FAIL first, or the request for votes may reach a voter that does not know yet that the primary
            // failed.
            messenger.broadcast(new Body.Fail(primary.id()), 0);
        }
        long epoch = context.topology().nextEpoch();
        context.log().notice("Asking for votes to replace " + primary + " in epoch " + epoch);
        current.roundsByEpoch.values().removeIf(this::isOver);
        current.roundsByEpoch.put(epoch, new Round(context.nowMs(), new HashSet<>()));
        messenger.broadcast(Body.Signal.VOTE_REQUEST, current.manual ? Header.FORCE_VOTE : 0);
        current.nextRoundAtMs =
                context.nowMs() + current.retryMs + context.random().nextLong(current.retryMs);
        // A Redis voter votes for a shard only once in two node timeouts, so the pause between rounds must grow to
        // that.
        current.retryMs = Math.min(2 * current.retryMs, roundMs());
    }

    /**
     * Backs off for another candidate. A voter stays with one replica of a shard for a while, so two that keep asking
     * could block each other for ever.
     */
    public void onRivalRequest(ClusterMember rival) {
        if (campaign == null || campaign.manual) {
            return;
        }
        if (!rival.isReplicaOf(campaign.primary)) {
            campaign.quietSinceMs = context.nowMs();
        } else if (candidacy.isAhead(rival)) {
            campaign.nextRoundAtMs = context.nowMs() + roundMs() * 3 / 2;
        }
    }

    /** Counts a vote towards the round of the epoch in its header. */
    public void onVote(ClusterMember voter, Header vote) {
        advance();
        Campaign current = campaign;
        Round round = current == null ? null : current.roundsByEpoch.get(vote.currentEpoch());
        if (current == null || round == null || isOver(round) || !voter.isVoter()) {
            return;
        }
        round.votes.add(voter.id());
        if (round.votes.size() >= context.topology().quorum()
                && vote.currentEpoch() > current.primary.configEpoch()
                && (manual.isForced() || leadership.mayWin())) {
            context.log().notice("Won the election of epoch " + vote.currentEpoch());
            campaign = null;
            promotion.promoteByElection(current.primary, vote.currentEpoch(), manual.isForced(), round.startedAtMs);
        }
    }

    private boolean isOver(Round round) {
        return context.elapsedMs(round.startedAtMs) > roundMs();
    }

    private long roundMs() {
        return Math.max(MIN_ROUND_MS, 2 * context.nodeTimeoutMs());
    }
}
