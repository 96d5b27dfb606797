package dev.redshank.sentinel;

import java.util.Comparator;
import java.util.Optional;

/** Picks the replica to promote. */
final class ReplicaChoice {
    /** The lowest priority, then the most data, then the smallest run id, so that every sentinel would pick the same. */
    private static final Comparator<Server> PREFERENCE = Comparator.<Server>comparingLong(
                    replica -> replica.report.priority)
            .thenComparing(replica -> replica.report.offset, Comparator.reverseOrder())
            .thenComparing(Server::runId, String.CASE_INSENSITIVE_ORDER);

    private ReplicaChoice() {}

    static Optional<Server> best(Context context, Group group) {
        return group.replicas.stream()
                .filter(replica -> isFit(context, group, replica))
                .min(PREFERENCE);
    }

    private static boolean isFit(Context context, Group group, Server replica) {
        Server primary = group.primary;
        long recentMs = 5 * context.ms(Timing.PING_PERIOD);
        long reportLifeMs = primary.isDown() ? recentMs : 3 * context.ms(Timing.INFO_PERIOD);
        long maxLinkDownMs =
                10 * group.options.downAfterMs + (primary.isDown() ? context.since(primary.downSinceMs) : 0);
        return !replica.isDown()
                && replica.commands.isOpen()
                && replica.report.priority > 0
                && context.since(replica.repliedWellAtMs) <= recentMs
                && context.since(replica.reportedAtMs) <= reportLifeMs
                && replica.report.linkDownMs <= maxLinkDownMs;
    }
}
