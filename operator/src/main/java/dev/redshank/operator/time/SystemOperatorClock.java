package dev.redshank.operator.time;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.locks.LockSupport;

final class SystemOperatorClock implements OperatorClock {
    @Override
    public Instant instant() {
        return Instant.now();
    }

    @Override
    public Duration monotonic() {
        return Duration.ofNanos(System.nanoTime());
    }

    @Override
    public void sleep(Duration time) {
        LockSupport.parkNanos(time.toNanos());
    }
}
