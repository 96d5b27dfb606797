package dev.redshank.store;

/** The values of maxmemory-policy. */
public enum EvictionPolicy {
    VOLATILE_LRU,
    VOLATILE_LFU,
    VOLATILE_RANDOM,
    VOLATILE_TTL,
    ALLKEYS_LRU,
    ALLKEYS_LFU,
    ALLKEYS_RANDOM,
    NOEVICTION;

    public boolean countsFrequency() {
        return this == VOLATILE_LFU || this == ALLKEYS_LFU;
    }

    public boolean usesIdleTime() {
        return this == VOLATILE_LRU || this == ALLKEYS_LRU;
    }

    boolean evictsOnlyExpiringKeys() {
        return compareTo(VOLATILE_TTL) <= 0;
    }
}
