package dev.redshank.store;

import dev.redshank.memory.LongStack;

/**
 * Deletes expired keys that nobody asks for. A cursor per database goes round the keys that can expire, a little on
 * each tick, and keeps going for as long as it finds enough of them expired.
 */
public final class ActiveExpiry {
    private static final int KEYS_PER_SAMPLE = 100;
    private static final int MAX_SEGMENTS_PER_SAMPLE = 64;

    /** A sample ends early after deleting this many fields, or large values that cost about as much. */
    private static final int WORK_PER_SAMPLE = 1024;

    private static final int WORK_PER_LARGE_VALUE = 256;

    private final Keyspace keyspace;
    private final Value value;
    private final LongStack found = new LongStack();
    private final long[] cursors;
    private final long[] averageTtlMs;
    private int current;

    public ActiveExpiry(Keyspace keyspace) {
        this.keyspace = keyspace;
        this.value = new Value(keyspace.storage());
        this.cursors = new long[keyspace.databases().size()];
        this.averageTtlMs = new long[cursors.length];
    }

    /** The average time to live, estimated from the keys that were sampled lately. */
    public long averageTtlMs(Database database) {
        return database.expiringKeys() == 0 ? 0 : averageTtlMs[database.index()];
    }

    /** Samples one database, and returns false when a round over all of them is complete. */
    public boolean step() {
        while (current < cursors.length && !hasTimedKeys(keyspace.database(current))) {
            current++;
        }
        if (current == cursors.length) {
            current = 0;
            return false;
        }
        long scope = keyspace.openScope();
        if (!sample(keyspace.database(current))) {
            current++;
        }
        keyspace.closeScope(scope);
        return true;
    }

    private static boolean hasTimedKeys(Database database) {
        return database.expiringKeys() + database.keysWithExpiringFields() > 0;
    }

    /** Samples a database, and returns whether so many keys had expired that another sample is worth its time. */
    private boolean sample(Database database) {
        int effort = keyspace.storage().settings().activeExpireEffort.get();
        collect(database.tables(), KEYS_PER_SAMPLE * effort);
        long now = keyspace.storage().clock().unixMs();
        int expired = 0;
        int living = 0;
        double ttlSum = 0;
        int work = 0;
        for (int i = 0; i < found.size(); i++) {
            value.bind(database.tables(), found.get(i));
            if (work >= WORK_PER_SAMPLE) {
                cursors[current] = value.place();
                return true;
            }
            boolean large = Reclaimer.isSlowToFree(found.get(i));
            if (database.expireIfDue(value)) {
                expired++;
                database.keyspace().statistics().activelyExpiredKeys++;
                work += large ? WORK_PER_LARGE_VALUE : 0;
                continue;
            }
            if (value.expires()) {
                living++;
                ttlSum += (double) (value.expiresAt() - now);
            }
            if (value.hasExpiringFields()) {
                int removed = expireFields(database);
                expired += removed;
                database.keyspace().statistics().activelyExpiredFields += removed;
                work += removed;
            }
        }
        if (living > 0) {
            long sampled = (long) (ttlSum / living);
            long previous = averageTtlMs[current];
            averageTtlMs[current] = previous == 0 ? sampled : previous + (sampled - previous) / 8;
        }
        int toleratedPercent = 11 - effort;
        return expired * 100L > (long) found.size() * toleratedPercent;
    }

    /**
     * Deletes expired fields of the current value. If there were many it probably has more, so the cursor goes back to
     * it.
     */
    private int expireFields(Database database) {
        long place = value.place();
        int removed = value.type().representation().expireFields(database, value);
        if (removed >= KEYS_PER_SAMPLE) {
            cursors[current] = place;
        }
        return removed;
    }

    private void collect(KeyTables tables, int wanted) {
        found.clear();
        long cursor = cursors[current];
        for (int i = 0; i < MAX_SEGMENTS_PER_SAMPLE && found.size() < wanted && cursor < tables.end(); i++) {
            cursor = tables.scan(cursor, tables.end(), wanted - found.size(), true, found);
        }
        cursors[current] = cursor < tables.end() ? cursor : 0;
        Prefetcher.touch(found);
    }
}
