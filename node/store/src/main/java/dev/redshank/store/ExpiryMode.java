package dev.redshank.store;

/** What a lookup does with a key whose time has passed. */
public enum ExpiryMode {
    /** A primary deletes the key, and logs the deletion. */
    DELETE,
    /** A replica or a paused primary keeps the key, and tells its clients that it is gone. */
    HIDE,
    /** The replication stream and the AOF still see the key, because they carry their own deletions. */
    IGNORE
}
