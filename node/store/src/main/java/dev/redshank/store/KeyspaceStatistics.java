package dev.redshank.store;

/** Counters for INFO. */
public final class KeyspaceStatistics {
    public long hits;
    public long misses;
    public long expiredKeys;
    public long expiredFields;
    /** The part of those two that no command came across. */
    public long activelyExpiredKeys;

    public long activelyExpiredFields;
    public long evictedKeys;

    public void reset() {
        hits = 0;
        misses = 0;
        expiredKeys = 0;
        expiredFields = 0;
        activelyExpiredKeys = 0;
        activelyExpiredFields = 0;
        evictedKeys = 0;
    }
}
