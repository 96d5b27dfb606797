package dev.redshank.store;

/** The classes of keyspace event that notify-keyspace-events selects from. */
public enum EventClass {
    GENERIC,
    STRING,
    LIST,
    SET,
    HASH,
    ZSET,
    EXPIRED,
    EVICTED,
    STREAM,
    MISS,
    NEW,
    OVERWRITTEN,
    TYPE_CHANGED
}
