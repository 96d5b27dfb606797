package dev.redshank.platform;

import java.time.Instant;
import java.util.function.LongSupplier;

/** The time as the data thread sees it. It stands still between calls of {@link #advance}, so a command sees one instant. */
public final class Clock {
    private final LongSupplier monotonicNanos;
    private final LongSupplier wallMicros;
    private long nanos;
    private long wallMinusMonotonicNanos;
    private long unixMs;
    private long commandMicros;
    private boolean frozen;

    public Clock(LongSupplier monotonicNanos, LongSupplier wallMicros) {
        this.monotonicNanos = monotonicNanos;
        this.wallMicros = wallMicros;
        followWallClock();
    }

    public static Clock system() {
        return new Clock(System::nanoTime, () -> {
            Instant now = Instant.now();
            return now.getEpochSecond() * 1_000_000 + now.getNano() / 1000;
        });
    }

    /** Reads the monotonic clock, which is cheap enough for every command, and returns it. */
    public long advance() {
        nanos = monotonicNanos.getAsLong();
        if (!frozen) {
            commandMicros = unixMicros();
            unixMs = commandMicros / 1000;
        }
        return nanos;
    }

    /** Picks up a step of the wall clock. */
    public void followWallClock() {
        wallMinusMonotonicNanos = wallMicros.getAsLong() * 1000 - monotonicNanos.getAsLong();
        advance();
    }

    /** Holds {@link #unixMs} still, so that no key expires inside a transaction or script. Returns the old state. */
    public boolean freeze(boolean newState) {
        boolean old = frozen;
        frozen = newState;
        return old;
    }

    /** Wall time, for expiry. */
    public long unixMs() {
        return unixMs;
    }

    public long unixSeconds() {
        return unixMs / 1000;
    }

    /** As {@link #unixMs}, in microseconds. */
    public long commandMicros() {
        return commandMicros;
    }

    /** Wall time that is never frozen. */
    public long unixMicros() {
        return (nanos + wallMinusMonotonicNanos) / 1000;
    }

    public long nanos() {
        return nanos;
    }

    /** Monotonic time, for timeouts. */
    public long elapsedMs() {
        return nanos / 1_000_000;
    }
    /** How long ago {@link #advance} last ran. Any thread may ask; the answer is then at worst a moment stale. */
    public long nanosSinceAdvance() {
        return monotonicNanos.getAsLong() - nanos;
    }
}
