package dev.redshank.sentinel;

/**
 * Outside a failover, points misconfigured servers at the primary: an old primary that returns, or a replica that
 * missed the switch. It waits first, because it may be this sentinel whose view is out of date.
 */
final class ReplicaConfigFixer {
    private final SentinelContext context;

    ReplicaConfigFixer(SentinelContext context) {
        this.context = context;
    }

    void run(MonitoredGroup group) {
        ServerInstance primary = group.primary;
        if (group.failover != null
                || primary.isDown()
                || !primary.report.isPrimary
                || context.since(primary.reportedAtMs) > 2 * context.ms(Timing.INFO_PERIOD)) {
            return;
        }
        for (ServerInstance replica : group.replicas) {
            if (replica.report.isPrimary) {
                // Wait long enough for a hello to report a failover that promoted this server.
                repair(replica, replica.roleSinceMs, 4 * context.ms(Timing.PUBLISH_PERIOD), "+convert-to-slave");
            } else {
                // Wait long enough for a failover's leader to reconfigure this replica at the pace of parallel-syncs.
                repair(replica, replica.upstreamSinceMs, group.options.failoverTimeoutMs, "+fix-slave-config");
            }
        }
    }

    private void repair(ServerInstance replica, long unchangedSinceMs, long waitMs, String event) {
        ServerInstance primary = replica.group.primary;
        long quietSinceMs = Math.max(unchangedSinceMs, Math.max(replica.lastDownAtMs, replica.reconfiguredAtMs));
        if (replica.reportAskedAtMs > quietSinceMs + waitMs
                && replica.canBeReconfigured()
                && !replica.follows(primary)
                // The primary itself, known under a second address, must not be told to follow itself.
                && !replica.runId().equals(primary.runId())) {
            replica.follow(primary);
            context.events.notice(event, replica);
        }
    }
}
