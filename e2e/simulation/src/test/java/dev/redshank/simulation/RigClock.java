package dev.redshank.simulation;

import dev.redshank.operator.time.OperatorClock;
import dev.redshank.rig.Rig;
import java.time.Duration;
import java.time.Instant;

/** The rig's time, as the operator sees it. The nodes run while the operator sleeps. */
record RigClock(Rig rig) implements OperatorClock {
    @Override
    public Instant instant() {
        return Instant.ofEpochMilli(rig.unixMs());
    }

    @Override
    public Duration monotonic() {
        return Duration.ofMillis(rig.unixMs() - Rig.START_UNIX_MS);
    }

    @Override
    public void sleep(Duration time) {
        rig.advance(time.toMillis());
    }
}
