package dev.redshank.operator.status;

import dev.redshank.api.RedisClusterStatus;
import dev.redshank.api.RedisClusterStatus.Shard;
import dev.redshank.operator.plan.Step;
import io.fabric8.kubernetes.api.model.Condition;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The content of a Kubernetes event. Events follow from changes of status, so a lasting state is recorded once. */
public record ClusterEvent(boolean warning, String reason, String message) {

    public static List<ClusterEvent> between(RedisClusterStatus before, RedisClusterStatus after) {
        List<ClusterEvent> events = new ArrayList<>();
        for (Shard shard : after.shards()) {
            before.shards().stream()
                    .filter(old -> old.index() == shard.index() && Failovers.happened(old, shard))
                    .forEach(old -> events.add(new ClusterEvent(
                            false,
                            "Failover",
                            shard.primary() + " took over shard " + shard.index() + " from " + old.primary())));
        }
        if (before.certificateExpiry() != null && !before.certificateExpiry().equals(after.certificateExpiry())) {
            events.add(new ClusterEvent(
                    false, "CertificateRenewed", "The new certificate expires at " + after.certificateExpiry()));
        }
        if ("Paused".equals(after.phase()) && !"Paused".equals(before.phase())) {
            events.add(new ClusterEvent(false, "Paused", "spec.paused is set"));
        }
        for (String type : List.of(Conditions.DEGRADED, Conditions.UNDERSIZED)) {
            raised(before, after, type)
                    .ifPresent(
                            warning -> events.add(new ClusterEvent(true, warning.getReason(), warning.getMessage())));
        }
        // The condition's message changes when another pod is affected, and that also deserves an event.
        Optional<String> known = before.condition(Conditions.SYNC_REFUSED).map(Condition::getMessage);
        after.condition(Conditions.SYNC_REFUSED)
                .filter(refused -> Conditions.holds(refused) && !known.equals(Optional.of(refused.getMessage())))
                .ifPresent(refused -> events.add(new ClusterEvent(true, refused.getReason(), refused.getMessage())));
        raised(before, after, Conditions.READY)
                .ifPresent(ready -> events.add(new ClusterEvent(false, Conditions.READY, ready.getMessage())));
        return events;
    }

    /** The event for a step, or empty if the step is idle or merely continues the one before. */
    public static Optional<ClusterEvent> of(Step step, RedisClusterStatus before) {
        String message = Conditions.shorten(step.message());
        boolean continues = before.condition(Conditions.PROGRESSING)
                .filter(progressing -> message.equals(progressing.getMessage()))
                .isPresent();
        return step instanceof Step.Idle || continues
                ? Optional.empty()
                : Optional.of(new ClusterEvent(false, step.reason(), message));
    }

    private static Optional<Condition> raised(RedisClusterStatus before, RedisClusterStatus after, String type) {
        Optional<String> oldReason =
                before.condition(type).filter(Conditions::holds).map(Condition::getReason);
        return after.condition(type)
                .filter(Conditions::holds)
                .filter(condition -> !oldReason.equals(Optional.of(condition.getReason())));
    }
}
