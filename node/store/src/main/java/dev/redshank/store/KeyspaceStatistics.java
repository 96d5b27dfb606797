package dev.redshank.store;

/** Counters for INFO. */
public final class KeyspaceStatistics {
    public long hits;
    public long misses;
    public long expiredKeys;
    public long expiredFields;
    public long evictedKeys;

    public void reset() {
        hits = 0;
        misses = 0;
        expiredKeys = 0;
        expiredFields = 0;
        evictedKeys = 0;
    }
}
