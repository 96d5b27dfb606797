package dev.redshank.sentinel;

import dev.redshank.log.Log;

/** After the process has stood still, what it knows is stale. It then watches for a while without acting. */
final class Tilt {
    private final SentinelContext context;
    private long checkedAtMs = Timing.NEVER;
    private long enteredAtMs = Timing.NEVER;

    Tilt(SentinelContext context) {
        this.context = context;
    }

    /** It looks at the clock itself, because after a pause a message can come before the next tick. */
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

    /** -1 when it is off. */
    long seconds() {
        return isOn() ? context.since(enteredAtMs) / 1000 : -1;
    }
}
