package dev.redshank.sentinel;

import java.util.Optional;
import java.util.function.Consumer;

/** Answers other sentinels, and gives each group's one vote per epoch to the first that asks for it. */
public final class SentinelVoter {
    /** The reply to IS-MASTER-DOWN-BY-ADDR. */
    public record Answer(boolean isDown, Vote vote) {}

    private static final long MAX_DESYNC_MS = 1000;

    private final SentinelContext context;

    SentinelVoter(SentinelContext context) {
        this.context = context;
    }

    /**
     * Answers IS-MASTER-DOWN-BY-ADDR. A candidate of {@code *} asks for no vote. A vote is sent only once it is on
     * disk.
     */
    public void answer(String host, long port, long epoch, String candidate, Consumer<Answer> reply) {
        Optional<MonitoredGroup> found = InstanceAddress.of(host, port).flatMap(this::groupAt);
        boolean isDown = !context.tilt.isOn()
                && found.filter(group -> group.announcedPrimary().isDown()).isPresent();
        if (found.isEmpty() || !Hello.isId(candidate) || !Hello.isEpoch(epoch)) {
            reply.accept(new Answer(isDown, Vote.NONE));
            return;
        }
        MonitoredGroup group = found.get();
        context.raiseEpoch(epoch, group);
        // A leader that is running its failover votes for no rival, because the rival might promote a second replica.
        boolean isLeading = group.failover != null && !group.failover.isCampaigning();
        if (epoch > group.vote.epoch() && epoch > group.configEpoch && !isLeading && !backsAnother(group, candidate)) {
            cast(group, candidate, epoch);
        }
        Vote vote = group.vote;
        context.store.whenStored(stored -> reply.accept(new Answer(isDown, stored ? vote : Vote.NONE)));
    }

    void cast(MonitoredGroup group, String candidate, long epoch) {
        if (!candidate.equals(group.vote.leader()) || !backsSomeone(group)) {
            group.backingSinceMs = context.nowMs();
        }
        group.vote = new Vote(candidate, epoch);
        group.lastAttemptAtMs = context.nowMs() + context.random.nextLong(MAX_DESYNC_MS);
        context.store.changed();
        context.events.warn("+vote-for-leader", group, candidate + " " + epoch);
    }

    /**
     * Whether this sentinel has recently voted for another candidate. That one may have won, and a second winner would
     * promote a second replica.
     */
    private boolean backsAnother(MonitoredGroup group, String candidate) {
        return backsSomeone(group) && !group.vote.leader().equals(candidate);
    }

    private boolean backsSomeone(MonitoredGroup group) {
        long limitMs = Math.min(context.ms(Timing.ELECTION_TIMEOUT), group.options.failoverTimeoutMs);
        return !group.vote.leader().equals(context.myId)
                && group.vote.epoch() > group.configEpoch
                && context.since(group.backingSinceMs) < limitMs;
    }

    private Optional<MonitoredGroup> groupAt(InstanceAddress address) {
        return context.groups.values().stream()
                .filter(group -> context.names.same(group.announcedPrimary().address, address))
                .findFirst();
    }
}
