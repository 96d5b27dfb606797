package dev.redshank.sentinel;

/** Decides who is down: subjectively from this sentinel's own probes, and objectively once a quorum agrees. */
final class DownDetector {
    private static final long MAX_ELECTION_DELAY_MS = 250;

    private final SentinelContext context;

    DownDetector(SentinelContext context) {
        this.context = context;
    }

    void check(MonitoredGroup group) {
        group.forEachInstance(this::checkSubjectively);
        int agreeing = 0;
        if (group.primary.isDown()) {
            agreeing = 1
                    + (int) group.peers.stream()
                            .filter(PeerSentinel::agreesPrimaryIsDown)
                            .count();
        }
        boolean down = agreeing >= group.options.quorum;
        if (down && !group.isObjectivelyDown()) {
            group.objectivelyDownSinceMs = context.nowMs();
            group.electionAtMs =
                    Math.max(group.electionAtMs, context.nowMs() + context.random.nextLong(MAX_ELECTION_DELAY_MS));
            context.events.warn(
                    "+odown",
                    group,
                    context.events.describe(group.primary) + " #quorum " + agreeing + "/" + group.options.quorum);
        } else if (!down && group.isObjectivelyDown()) {
            group.objectivelyDownSinceMs = Timing.NEVER;
            context.events.warn("-odown", group.primary);
        }
    }

    private void checkSubjectively(Instance instance) {
        MonitoredGroup group = instance.group;
        boolean down = instance.silenceMs() > group.options.downAfterMs || (instance.isPrimary() && isUnfit(group));
        if (down) {
            instance.lastDownAtMs = context.nowMs();
        }
        if (down == instance.isDown()) {
            return;
        }
        instance.downSinceMs = down ? context.nowMs() : Timing.NEVER;
        context.events.warn(down ? "+sdown" : "-sdown", instance);
        if (instance instanceof ServerInstance server) {
            server.scriptKillSent = false;
        }
        if (instance.isPrimary()) {
            group.splitElections = 0;
            group.peers.forEach(peer -> peer.agreedAtMs = Timing.NEVER);
        }
    }

    /**
     * Whether the primary answers but has long reported itself as a replica, or is still loading long after a restart.
     */
    private boolean isUnfit(MonitoredGroup group) {
        ServerInstance primary = group.primary;
        GroupOptions options = group.options;
        return (!primary.report.isPrimary
                        && context.since(primary.roleSinceMs)
                                > options.downAfterMs + 2 * context.ms(Timing.INFO_PERIOD))
                || (options.rebootDownAfterMs > 0
                        && primary.rebootedAtMs != Timing.NEVER
                        && context.since(primary.rebootedAtMs) > options.rebootDownAfterMs);
    }
}
