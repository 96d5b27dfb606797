package dev.redshank.operator.reconcile;

import dev.redshank.operator.time.OperatorClock;
import java.time.Duration;
import java.time.Instant;

/** Time passes only when a test says so, or when the code under test sleeps. */
public final class FakeClock implements OperatorClock {
    private Instant wall = Instant.parse("2030-01-01T00:00:00Z");
    private Duration monotonic = Duration.ZERO;

    @Override
    public Instant instant() {
        return wall;
    }

    @Override
    public Duration monotonic() {
        return monotonic;
    }

    @Override
    public void sleep(Duration time) {
        monotonic = monotonic.plus(time);
        jumpWallClock(time);
    }

    public void jumpWallClock(Duration time) {
        wall = wall.plus(time);
    }
}
