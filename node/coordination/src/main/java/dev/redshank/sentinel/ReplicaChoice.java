package dev.redshank.sentinel;

import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;

/** Picks the replica to promote. */
final class ReplicaChoice {
    /**
     * Prefers the lowest priority, then the most data, then the smallest run id, so that every sentinel picks the same.
     */
    private static final Comparator<ServerInstance> PREFERENCE = Comparator.<ServerInstance>comparingLong(
                    replica -> replica.report.priority)
            .thenComparing(replica -> replica.report.offset, Comparator.reverseOrder())
            .thenComparing(ServerInstance::runId, String.CASE_INSENSITIVE_ORDER);

    private ReplicaChoice() {}

    static Optional<ServerInstance> best(SentinelContext context, MonitoredGroup group) {
        ServerInstance primary = group.primary;
        long maxLinkDownMs =
                10 * group.options.downAfterMs + (primary.isDown() ? context.since(primary.downSinceMs) : 0);
        return group.replicas.stream()
                .filter(replica -> !replica.isDown() && isAvailable(context, replica))
                .filter(replica -> replica.report.linkDownMs <= maxLinkDownMs)
                .min(PREFERENCE)
                .or(() -> breakLoop(context, group));
    }

    /**
     * Breaks a replication loop, which forms when a primary restarts with old arguments and follows its own replica. No
     * link in the loop ever comes up, so waiting makes no replica fit. The server with the most data is promoted, even
     * the primary itself.
     */
    private static Optional<ServerInstance> breakLoop(SentinelContext context, MonitoredGroup group) {
        if (!isAvailable(context, group.primary) || group.replicas.stream().noneMatch(group.primary::follows)) {
            return Optional.empty();
        }
        return Stream.concat(Stream.of(group.primary), group.replicas.stream())
                .filter(server -> isAvailable(context, server))
                .max(Comparator.comparingLong(server -> server.report.offset));
    }

    private static boolean isAvailable(SentinelContext context, ServerInstance server) {
        long recentMs = 5 * context.ms(Timing.PING_PERIOD);
        long reportLifeMs = server.group.primary.isDown() ? recentMs : 3 * context.ms(Timing.INFO_PERIOD);
        return server.commands.isOpen()
                && server.report.priority > 0
                && context.since(server.validReplyAtMs) <= recentMs
                && context.since(server.reportedAtMs) <= reportLifeMs;
    }
}
