package dev.redshank.engine;

/** Switches on a connection. */
public enum ClientFlag {
    /** The next command may use a slot that is being imported. */
    ASKING,
    /** A cluster replica may serve its reads. */
    READONLY,
    MONITOR,
    NO_EVICT,
    NO_TOUCH,
    /** It has at least one pub/sub subscription. */
    SUBSCRIBED,
    /** In durable mode, its replies of this turn show data, and so wait until that data is committed. */
    SAW_DATA,
    /** It replays another server's writes, so it sees expired keys. */
    IMPORT_SOURCE,
    REPLY_OFF,
    REPLY_SKIP_NEXT,
    REPLY_SKIP,
    /** EXEC is running its queue. */
    IN_EXEC,
    /** It takes no more commands, and closes when its replies have left. */
    CLOSE_AFTER_REPLY,
    /** Its next command waits for a pause or a migration to end. */
    POSTPONED,
    /** The peer has finished sending. */
    END_OF_INPUT,
    CLOSED
}
