package dev.redshank.store;

import dev.redshank.store.table.Entry;

/**
 * The 24 bits that eviction keeps for a key: the second of its last use or, under an LFU policy, the minute of its last
 * use (16 bits) and a logarithmic counter that decays (8 bits).
 */
public final class AccessClock {
    private static final int SECONDS_MASK = 0xffffff;
    private static final int MINUTES_MASK = 0xffff;
    private static final int MAX_FREQUENCY = 255;

    /** A new key's counter starts above zero, so that the key outlives its first round of eviction. */
    private static final int INITIAL_FREQUENCY = 5;

    private final OffHeapStorage storage;
    private final StoreSettings settings;

    AccessClock(OffHeapStorage storage) {
        this.storage = storage;
        this.settings = storage.settings();
    }

    public long idleSeconds(Value value) {
        return idleSeconds(value.entry());
    }

    public int frequency(Value value) {
        return frequency(value.entry());
    }

    /** Sets a key's idle time, unless the policy is LFU. */
    public void setIdleSeconds(Value value, long idleSeconds) {
        if (!countsFrequency()) {
            Entry.setAccess(value.entry(), (int) (seconds() - Math.min(idleSeconds, SECONDS_MASK)) & SECONDS_MASK);
        }
    }

    /** Sets a key's counter, if the policy is LFU. */
    public void setFrequency(Value value, int frequency) {
        if (countsFrequency()) {
            Entry.setAccess(value.entry(), minutes() << 8 | frequency);
        }
    }

    public int seconds() {
        return (int) storage.clock().unixSeconds() & SECONDS_MASK;
    }

    long idleSeconds(long entry) {
        return ((long) seconds() - Entry.access(entry)) & SECONDS_MASK;
    }

    int frequency(long entry) {
        int access = Entry.access(entry);
        int decayMinutes = settings.lfuDecayMinutes.get();
        int decay = decayMinutes == 0 ? 0 : ((minutes() - (access >>> 8)) & MINUTES_MASK) / decayMinutes;
        return Math.max(0, (access & MAX_FREQUENCY) - decay);
    }

    int initial() {
        return countsFrequency() ? minutes() << 8 | INITIAL_FREQUENCY : seconds();
    }

    void touch(long entry) {
        int access = countsFrequency() ? minutes() << 8 | raised(frequency(entry)) : seconds();
        if (access != Entry.access(entry)) {
            Entry.setAccess(entry, access);
        }
    }

    private int raised(int frequency) {
        double odds = (double) Math.max(0, frequency - INITIAL_FREQUENCY) * settings.lfuLogFactor.get() + 1;
        return frequency < MAX_FREQUENCY && storage.random().nextDouble() * odds < 1 ? frequency + 1 : frequency;
    }

    private int minutes() {
        return (int) (storage.clock().unixSeconds() / 60) & MINUTES_MASK;
    }

    private boolean countsFrequency() {
        return settings.evictionPolicy.get().countsFrequency();
    }
}
