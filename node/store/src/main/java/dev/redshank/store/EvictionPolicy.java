package dev.redshank.store;

/** The values of maxmemory-policy. */
public enum EvictionPolicy {
    VOLATILE_LRU,
    VOLATILE_LFU,
    VOLATILE_RANDOM,
    VOLATILE_TTL,
    VOLATILE_LRM,
    ALLKEYS_LRU,
    ALLKEYS_LFU,
    ALLKEYS_RANDOM,
    ALLKEYS_LRM,
    NOEVICTION;

    public boolean countsFrequency() {
        return this == VOLATILE_LFU || this == ALLKEYS_LFU;
    }

    public boolean usesIdleTime() {
        return this == VOLATILE_LRU || this == ALLKEYS_LRU || ignoresReads();
    }

    /** Whether the least recently modified key goes first. */
    public boolean ignoresReads() {
        return this == VOLATILE_LRM || this == ALLKEYS_LRM;
    }

    boolean evictsOnlyExpiringKeys() {
        return compareTo(VOLATILE_LRM) <= 0;
    }
}
