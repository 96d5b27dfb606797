package dev.redshank.operator.metrics;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The operator's liveness and readiness. A standby counts as ready, so that a rollout of two replicas can finish. */
public final class OperatorHealth {
    /**
     * Liveness fails only after this long, because watches reconnect by themselves and a restart does not help while
     * the API server is down.
     */
    private static final Duration BROKEN_WATCH_LIMIT = Duration.ofMinutes(5);

    private final InstantSource clock;
    private boolean standingBy;
    private @Nullable BooleanSupplier watchesWork;
    private @Nullable Instant brokenSince;

    public OperatorHealth(InstantSource clock) {
        this.clock = clock;
    }

    public synchronized void standBy() {
        standingBy = true;
    }

    public synchronized void lead(BooleanSupplier newWatchesWork) {
        watchesWork = newWatchesWork;
    }

    public synchronized boolean isLeading() {
        return watchesWork != null;
    }

    synchronized Optional<String> whyNotReady() {
        if (watchesWork == null) {
            return standingBy ? Optional.empty() : Optional.of("starting");
        }
        if (watchesWork.getAsBoolean()) {
            brokenSince = null;
            return Optional.empty();
        }
        brokenSince = Objects.requireNonNullElse(brokenSince, clock.instant());
        return Optional.of("a watch on the API server has been broken since " + brokenSince);
    }

    synchronized Optional<String> whyNotLive() {
        return whyNotReady()
                .filter(_ -> brokenSince != null && clock.instant().isAfter(brokenSince.plus(BROKEN_WATCH_LIMIT)));
    }
}
