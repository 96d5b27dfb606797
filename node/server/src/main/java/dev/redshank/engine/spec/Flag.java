package dev.redshank.engine.spec;

/** What the dispatcher must know about a command. The order and names are those of COMMAND INFO. */
public enum Flag {
    WRITE,
    READONLY,
    /** The command may use more memory, so it is refused over maxmemory. */
    DENYOOM,
    ADMIN,
    PUBSUB,
    NOSCRIPT,
    BLOCKING,
    /** The command is allowed while data is loading. */
    LOADING,
    /** The command is allowed on a replica that has lost its primary and must not serve stale data. */
    STALE,
    SKIP_MONITOR,
    SKIP_SLOWLOG,
    /** The command acts as if ASKING came before it. */
    ASKING,
    FAST,
    NO_AUTH,
    NO_MANDATORY_KEYS,
    NO_ASYNC_LOADING,
    NO_MULTI,
    /** The keys cannot be found from first, last and step. Adding such a key specification sets this flag. */
    MOVABLEKEYS,
    /** The command is allowed while a script is busy. */
    ALLOW_BUSY,

    // COMMAND INFO does not show the rest.
    /** The command is not a write, but it may add to the replication stream, as PUBLISH does. */
    MAY_REPLICATE,
    /** The command is not a read, but its reply depends on the data, so in durable mode it waits like one. */
    SHOWS_DATA,
    /** The command needs enable-debug-command. */
    PROTECTED,
    /** The command runs at once after MULTI instead of being queued. */
    UNQUEUED,
    /** The command is allowed on a RESP2 connection that has subscribed. */
    ALLOW_SUBSCRIBED;

    /** The flag's bit in a set of flags. Such sets are ints because every request tests several flags. */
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
