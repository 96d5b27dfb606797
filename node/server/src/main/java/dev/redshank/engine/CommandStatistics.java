package dev.redshank.engine;

import java.util.Optional;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** One command's counters, for INFO and LATENCY HISTOGRAM. */
public final class CommandStatistics {
    private static final long MAX_TRACKED_NANOS = 1_000_000_000;

    public long calls;
    public long nanos;

    /** The calls that were refused before they ran, as opposed to those that ran and failed. */
    public long rejectedCalls;

    public long failedCalls;

    private @Nullable Histogram latencyNanos;

    public void recordLatency(long durationNanos) {
        if (latencyNanos == null) {
            latencyNanos = new Histogram(MAX_TRACKED_NANOS, 2);
        }
        latencyNanos.recordValue(Math.clamp(durationNanos, 1, MAX_TRACKED_NANOS));
    }

    public Optional<Histogram> latencyNanos() {
        return Optional.ofNullable(latencyNanos);
    }

    public void reset() {
        calls = 0;
        nanos = 0;
        rejectedCalls = 0;
        failedCalls = 0;
        latencyNanos = null;
    }
}
