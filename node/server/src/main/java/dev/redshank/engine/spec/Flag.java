package dev.redshank.engine.spec;

/** What the dispatcher must know about a command. The order and names are those of COMMAND INFO. */
public enum Flag {
    WRITE,
    READONLY,
    /** May use more memory, so it is refused over maxmemory. */
    DENYOOM,
    ADMIN,
    PUBSUB,
    NOSCRIPT,
    BLOCKING,
    /** Allowed while data is loading. */
    LOADING,
    /** Allowed on a replica that is cut off and must not serve stale data. */
    STALE,
    SKIP_MONITOR,
    SKIP_SLOWLOG,
    /** Acts as if ASKING came first. */
    ASKING,
    FAST,
    NO_AUTH,
    NO_MANDATORY_KEYS,
    NO_ASYNC_LOADING,
    NO_MULTI,
    /** Its keys cannot be told by first, last and step. Set by the table. */
    MOVABLEKEYS,
    /** Allowed while a script is busy. */
    ALLOW_BUSY,

    // COMMAND INFO does not show the rest.
    /** Not a write, but it may add to the replication stream. */
    MAY_REPLICATE,
    /** Not a read, but its reply depends on the data, so in durable mode it waits like one. */
    SHOWS_DATA,
    /** Needs enable-debug-command. */
    PROTECTED,
    /** Runs at once between MULTI and EXEC. */
    UNQUEUED,
    /** Allowed on a RESP2 connection that has subscribed. */
    ALLOW_SUBSCRIBED;

    /** Sets of flags are ints, because every command tests several. */
    public int bit() {
        return 1 << ordinal();
    }

    public boolean in(int flags) {
        return (flags & bit()) != 0;
    }

    public boolean isShown() {
        return compareTo(MAY_REPLICATE) < 0;
    }

    /** Whether a command with these flags can change what replicas hold. */
    public static boolean mayWrite(int flags) {
        return WRITE.in(flags) || MAY_REPLICATE.in(flags);
    }
}
