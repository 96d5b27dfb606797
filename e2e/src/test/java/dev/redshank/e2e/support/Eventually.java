package dev.redshank.e2e.support;

import java.io.UncheckedIOException;
import java.time.Duration;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;

/** Waits for something to become true, for long enough that a loaded machine does not matter. */
public final class Eventually {
    private static final Duration LIMIT = Duration.ofSeconds(60);

    private Eventually() {}

    /** Repeats the assertions until they pass. */
    public static void eventually(ThrowingRunnable assertions) {
        Awaitility.await()
                .atMost(LIMIT)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(20))
                .pollInSameThread()
                .ignoreExceptionsInstanceOf(UncheckedIOException.class)
                .untilAsserted(assertions);
    }
}
