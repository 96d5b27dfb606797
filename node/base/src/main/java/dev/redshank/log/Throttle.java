package dev.redshank.log;

/** Limits the rate of a warning that any remote peer can provoke, so that it cannot flood the log. */
public final class Throttle {
    private static final long INTERVAL_MS = 5000;

    private final Log log;
    private long nextAtMs = Long.MIN_VALUE;
    private long skipped;

    public Throttle(Log log) {
        this.log = log;
    }

    /** A warning that comes too soon after the last is logged at the debug level. */
    public void warning(long nowMs, String message) {
        if (nowMs < nextAtMs) {
            skipped++;
            log.debug(message);
        } else {
            log.warning(message + (skipped == 0 ? "" : " (and " + skipped + " more like it)"));
            nextAtMs = nowMs + INTERVAL_MS;
            skipped = 0;
        }
    }
}
