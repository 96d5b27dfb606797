package dev.redshank.sentinel;

import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Asks the other sentinels whether the primary is down, starts the election of a leader, and counts the votes. */
final class SentinelElection {
    enum Outcome {
        OPEN,
        WON,
        /** Everyone within reach has answered, and nobody has enough votes. */
        SPLIT,
        LOST
    }

    private static final int MAX_DOUBLINGS = 16;

    private final SentinelContext context;
    private final SentinelVoter voter;

    SentinelElection(SentinelContext context, SentinelVoter voter) {
        this.context = context;
        this.voter = voter;
    }

    void startIfDue(MonitoredGroup group) {
        if (group.isObjectivelyDown()
                && group.failover == null
                && context.nowMs() >= group.electionAtMs
                && context.since(group.lastAttemptAtMs) >= 2 * group.options.failoverTimeoutMs
                && canStart()) {
            start(group, false);
        }
    }

    boolean canStart() {
        return context.currentEpoch < SentinelContext.MAX_EPOCH;
    }

    /** Starts a failover in a new epoch. A {@code forced} one asks for no votes. */
    void start(MonitoredGroup group, boolean forced) {
        context.raiseEpoch(context.currentEpoch + 1, group);
        group.failover = new SentinelFailover(context, group, this, context.currentEpoch, forced);
        context.events.warn("+try-failover", group.primary);
        voter.cast(group, context.myId, context.currentEpoch);
    }

    void askPeers(MonitoredGroup group) {
        if (!group.primary.isDown()) {
            return;
        }
        SentinelFailover failover = group.failover;
        long epoch = failover != null && failover.isCampaigning() && context.store.isCurrent() ? failover.epoch : 0;
        for (PeerSentinel peer : group.peers) {
            if (peer.commands.isReady()
                    && (epoch > peer.voteAskedEpoch || context.since(peer.askedAtMs) >= askPeriodMs(peer))) {
                ask(peer, epoch);
            }
        }
    }

    Outcome count(MonitoredGroup group, long epoch) {
        if (group.vote.epoch() != epoch) {
            return Outcome.LOST;
        }
        Map<String, Integer> votes = new HashMap<>(Map.of(context.myId, 1));
        int answered = 1;
        boolean undecided = false;
        for (PeerSentinel peer : group.peers) {
            if (peer.vote.epoch() == epoch) {
                votes.merge(peer.vote.leader(), 1, Integer::sum);
            }
            answered += peer.voteAnsweredEpoch == epoch ? 1 : 0;
            undecided |= peer.vote.epoch() > epoch || (peer.voteAnsweredEpoch != epoch && !peer.isDown());
        }
        int needed = Math.max(group.options.quorum, group.majority());
        if (votes.getOrDefault(context.myId, 0) >= needed) {
            return Outcome.WON;
        }
        boolean rivalWon = Collections.max(votes.values()) >= needed;
        return rivalWon || undecided || answered < needed ? Outcome.OPEN : Outcome.SPLIT;
    }

    /**
     * After a split vote no sentinel is running a failover, so the next election need not wait two failover timeouts.
     */
    void retrySoon(MonitoredGroup group) {
        long doubledMs = context.ms(Timing.ASK_PERIOD) << Math.min(group.splitElections++, MAX_DOUBLINGS);
        long waitMs = Math.min(doubledMs, group.options.failoverTimeoutMs);
        group.lastAttemptAtMs = Timing.NEVER;
        group.electionAtMs = context.nowMs() + waitMs / 2 + context.random.nextLong(waitMs);
    }

    /**
     * The other sentinels notice a failure within about a ping period, so at first one that disagrees is asked more
     * often.
     */
    private long askPeriodMs(PeerSentinel peer) {
        long usualMs = context.ms(Timing.ASK_PERIOD);
        boolean early = context.since(peer.group.primary.downSinceMs) < 2 * usualMs;
        return early && !peer.agreesPrimaryIsDown() ? usualMs / 5 : usualMs;
    }

    /** Asks the peer whether the primary is down and, unless the epoch is 0, for its vote. */
    private void ask(PeerSentinel peer, long epoch) {
        ServerInstance primary = peer.group.primary;
        List<String> address = context.events.words(primary.address);
        String[] command = {
            "SENTINEL",
            "is-master-down-by-addr",
            address.getFirst(),
            address.getLast(),
            Long.toString(epoch),
            epoch == 0 ? Vote.NOBODY : context.myId
        };
        Consumer<InstanceReply> onReply = reply -> {
            if (primary.isPrimary() && !peer.hasWrongId) {
                onAnswer(peer, epoch, reply);
            }
        };
        peer.askedAtMs = context.nowMs();
        if (epoch == 0) {
            peer.commands.send(onReply, command);
        } else {
            peer.voteAskedEpoch = epoch;
            peer.commands.sendAfterStore(onReply, command);
        }
    }

    private void onAnswer(PeerSentinel peer, long askedEpoch, InstanceReply reply) {
        List<String> answer = reply.texts();
        if (answer.size() != 3) {
            String cause = reply instanceof InstanceReply.Failure failure ? failure.code() : "a malformed reply";
            peer.warnOnce("it answers SENTINEL IS-MASTER-DOWN-BY-ADDR with " + cause);
            return;
        }
        peer.agreedAtMs = answer.getFirst().equals("1") ? context.nowMs() : Timing.NEVER;
        peer.voteAnsweredEpoch = Math.max(peer.voteAnsweredEpoch, askedEpoch);
        Vote vote = new Vote(answer.get(1), PeerNumbers.parse(answer.get(2), 0));
        if (Hello.isId(vote.leader()) && !vote.equals(peer.vote)) {
            peer.vote = vote;
            context.host.log().warning(peer.id + " voted for " + vote.leader() + " " + vote.epoch());
        }
    }
}
