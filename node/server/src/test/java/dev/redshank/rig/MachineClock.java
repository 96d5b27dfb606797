package dev.redshank.rig;

import dev.redshank.platform.Clock;

/** A machine's own time, which may run at another rate than the rig's, and whose wall clock may be stepped. */
public final class MachineClock {
    private final Rig rig;
    private double rate = 1;
    private long rigNanosAtChange;
    private long nanosAtChange;
    private long wallOffsetMicros = Rig.START_UNIX_MS * 1000;

    MachineClock(Rig rig) {
        this.rig = rig;
    }

    /** A rate above 1 makes the clock fast. */
    public void setRate(double newRate) {
        nanosAtChange = nanosAt(rig.nanos());
        rigNanosAtChange = rig.nanos();
        rate = newRate;
    }

    /** Moves the wall clock, forwards or back, and leaves the monotonic one alone. */
    public void step(long milliseconds) {
        wallOffsetMicros += milliseconds * 1000;
    }

    /** The monotonic time. Unlike a node's reading, this takes no time. */
    public long elapsedMs() {
        return nanosAt(rig.nanos()) / 1_000_000;
    }

    Clock newClock() {
        return new Clock(() -> nanosAt(rig.readClock()), () -> wallOffsetMicros + nanosAt(rig.nanos()) / 1000);
    }

    /** The rig's time at which this clock shows the given one. */
    long rigNanosAt(long nanos) {
        return rigNanosAtChange + (long) Math.ceil((nanos - nanosAtChange) / rate);
    }

    private long nanosAt(long rigNanos) {
        return nanosAtChange + (long) ((rigNanos - rigNanosAtChange) * rate);
    }
}
