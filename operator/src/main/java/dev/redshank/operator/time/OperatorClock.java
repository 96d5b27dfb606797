package dev.redshank.operator.time;

import java.time.Duration;
import java.time.InstantSource;

/** The operator's only source of time, so that tests can set it. {@link #instant} is the wall clock. */
public interface OperatorClock extends InstantSource {
    static OperatorClock system() {
        return new SystemOperatorClock();
    }

    /** Monotonic time since an arbitrary origin. Timeouts and leases use this, since the wall clock can jump. */
    Duration monotonic();

    void sleep(Duration time);

    /** The time that has passed since an earlier reading of {@link #monotonic}. */
    default Duration since(Duration start) {
        return monotonic().minus(start);
    }
}
