package dev.redshank.operator.status;

import io.fabric8.kubernetes.api.model.Condition;
import io.fabric8.kubernetes.api.model.ConditionBuilder;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;

/** Makes conditions that equal the previous ones unless something changed, so that an idle cluster costs no writes. */
record Conditions(List<Condition> previous, long generation, Instant now) {
    static final String READY = "Ready";
    static final String AVAILABLE = "Available";
    static final String PROGRESSING = "Progressing";
    static final String DEGRADED = "Degraded";
    static final String SYNC_REFUSED = "SyncRefused";
    static final String UNDERSIZED = "Undersized";

    private static final int MAX_MESSAGE_LENGTH = 4000;

    Condition of(String type, boolean holds, String reason, String message) {
        return of(type, holds ? "True" : "False", reason, message);
    }

    Condition of(String type, String status, String reason, String message) {
        String since = previous.stream()
                .filter(condition -> type.equals(condition.getType()))
                .findFirst()
                .filter(condition -> status.equals(condition.getStatus()))
                .map(Condition::getLastTransitionTime)
                .orElseGet(() -> now.truncatedTo(ChronoUnit.SECONDS).toString());
        return new ConditionBuilder()
                .withType(type)
                .withStatus(status)
                .withReason(reason)
                .withMessage(shorten(message))
                .withObservedGeneration(generation)
                .withLastTransitionTime(since)
                .build();
    }

    static String shorten(String message) {
        return message.length() <= MAX_MESSAGE_LENGTH ? message : message.substring(0, MAX_MESSAGE_LENGTH) + "...";
    }

    static boolean holds(Condition condition) {
        return "True".equals(condition.getStatus());
    }
}
