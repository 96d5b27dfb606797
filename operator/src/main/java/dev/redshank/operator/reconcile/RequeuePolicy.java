package dev.redshank.operator.reconcile;

import dev.redshank.operator.plan.Step;
import java.time.Duration;
import java.time.Instant;

/** Decides how long to wait before one cluster's next reconciliation. */
final class RequeuePolicy {
    /** The delay after a change, whose effect should be observed at once. */
    static final Duration AT_ONCE = Duration.ofMillis(100);

    /** Nodes can fail over without Kubernetes noticing, so even a healthy cluster is observed this often. */
    static final Duration RESYNC = Duration.ofSeconds(5);

    static final Duration WHILE_WAITING = Duration.ofSeconds(1);

    /** After this long at the same step, polling backs off from {@link #WHILE_WAITING} to {@link #RESYNC}. */
    private static final Duration BACK_OFF_AFTER = Duration.ofSeconds(15);

    private String lastStep = "";
    private Instant lastStepSince = Instant.EPOCH;

    /** {@code executed} says whether the step changed something, as opposed to being idle or failing. */
    Duration delayAfter(Step step, boolean executed, Instant now) {
        if (!step.message().equals(lastStep)) {
            lastStep = step.message();
            lastStepSince = now;
        }
        if (executed) {
            return AT_ONCE;
        }
        boolean waiting = !(step instanceof Step.Done || step instanceof Step.Paused);
        return waiting && now.isBefore(lastStepSince.plus(BACK_OFF_AFTER)) ? WHILE_WAITING : RESYNC;
    }
}
