package dev.redshank.store;

/** What a lookup does with a key whose time has passed. */
public enum ExpiryMode {
    /** A primary deletes it, and logs that. */
    DELETE,
    /** A replica or a paused primary keeps it, and tells its clients that it is gone. */
    HIDE,
    /** The replication stream and the AOF see it, because they carry their own deletions. */
    IGNORE
}
