package dev.redshank.sentinel;

/** The periods and limits that SENTINEL DEBUG shows and changes, in its order. */
public enum Timing {
    INFO_PERIOD(10_000),
    PING_PERIOD(1000),
    ASK_PERIOD(1000),
    PUBLISH_PERIOD(2000),
    DEFAULT_DOWN_AFTER(30_000),
    DEFAULT_FAILOVER_TIMEOUT(180_000),
    TILT_TRIGGER(2000),
    TILT_PERIOD(30_000),
    SLAVE_RECONF_TIMEOUT(10_000),
    MIN_LINK_RECONNECT_PERIOD(15_000),
    ELECTION_TIMEOUT(10_000),
    SCRIPT_MAX_RUNTIME(60_000),
    SCRIPT_RETRY_DELAY(30_000);

    /** The longest timing. It is over thirty years, and small enough that no multiple in use overflows. */
    static final long MAX_MS = 1L << 40;

    /** The time of something that has not happened: long before any reading of the clock. */
    static final long NEVER = Long.MIN_VALUE / 2;

    final long defaultMs;

    Timing(long defaultMs) {
        this.defaultMs = defaultMs;
    }

    String label() {
        return name().replace('_', '-');
    }
}
