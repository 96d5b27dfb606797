package dev.redshank.engine;

/** The flags of a client, most of which CLIENT LIST shows. */
public enum ClientFlag {
    /** The next command may use a slot that is being imported. */
    ASKING,
    /** The client has sent READONLY, so a cluster replica may serve its reads. */
    READONLY,
    /** Outside a cluster, a replica sends the client to its primary with REDIRECT. */
    FOLLOWS_REDIRECTS,
    MONITOR,
    NO_EVICT,
    NO_TOUCH,
    /** The client has at least one pub/sub subscription. */
    SUBSCRIBED,
    /** In durable mode, the client's replies of this turn wait until every write so far is committed. */
    SAW_DATA,
    /** The client replays another server's writes, so it sees expired keys. */
    IMPORT_SOURCE,
    REPLY_OFF,
    REPLY_SKIP_NEXT,
    REPLY_SKIP,
    /** EXEC is running the client's queued commands. */
    IN_EXEC,
    /** The client runs no more commands, and is closed once its replies have been sent. */
    CLOSE_AFTER_REPLY,
    /** The client's next command stays in its input until a pause or a migration ends. */
    POSTPONED,
    /** The client is postponed only for its own large payload, so the command runs even if the peer has finished sending. */
    AWAITS_DECODING,
    /** The peer has finished sending. */
    END_OF_INPUT,
    CLOSED
}
