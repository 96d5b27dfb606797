package dev.redshank.sentinel;

import dev.redshank.log.Log;

/** TILT mode. After the process has stood still, its view is stale, so for a while it watches without acting. */
final class Tilt {
    private final SentinelContext context;
    private long checkedAtMs = Timing.NEVER;
    private long enteredAtMs = Timing.NEVER;

    Tilt(SentinelContext context) {
        this.context = context;
    }

    /** Each call reads the clock, because after a pause a message can arrive before the next tick. */
    boolean isOn() {
        long nowMs = context.nowMs();
        if (checkedAtMs != Timing.NEVER && nowMs - checkedAtMs > context.ms(Timing.TILT_TRIGGER)) {
            enteredAtMs = nowMs;
            context.events.emit(Log.Level.WARNING, "+tilt", "#tilt mode entered");
        } else if (enteredAtMs != Timing.NEVER && nowMs - enteredAtMs >= context.ms(Timing.TILT_PERIOD)) {
            enteredAtMs = Timing.NEVER;
            context.events.emit(Log.Level.WARNING, "-tilt", "#tilt mode exited");
        }
        checkedAtMs = nowMs;
        return enteredAtMs != Timing.NEVER;
    }

    /** How long TILT has been on, or -1 if it is off. */
    long seconds() {
        return isOn() ? context.since(enteredAtMs) / 1000 : -1;
    }
}
