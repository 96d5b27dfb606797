package dev.redshank.store;

import dev.redshank.memory.LongStack;
import dev.redshank.store.table.Entry;
import dev.redshank.store.table.HashTable;
import java.util.ArrayList;
import java.util.List;

/** Evicts the key that maxmemory-policy ranks lowest, from samples and a pool of the best candidates seen so far. */
public final class Evictor {
    private static final int POOL_SIZE = 16;

    /**
     * A key that may be evicted. Its entry's address may be stale, so it is looked for in its table before it is read.
     */
    private record Candidate(long score, Database database, long place, long entry) {}

    private final Keyspace keyspace;
    private final OffHeapStorage storage;
    private final Value value;
    private final LongStack found = new LongStack();
    private final long[] cursors;

    /** The candidates, in order of their score, with the next one to evict last. */
    private final List<Candidate> pool = new ArrayList<>();

    private EvictionPolicy policy = EvictionPolicy.NOEVICTION;

    public Evictor(Keyspace keyspace) {
        this.keyspace = keyspace;
        this.storage = keyspace.storage();
        this.value = new Value(storage);
        this.cursors = new long[keyspace.databases().size()];
    }

    /** Evicts one key, or returns false if the policy allows none to go. */
    public boolean evictOne() {
        if (policy != storage.settings().evictionPolicy.get()) {
            policy = storage.settings().evictionPolicy.get();
            pool.clear();
        }
        while (policy != EvictionPolicy.NOEVICTION && sampleAll()) {
            while (!pool.isEmpty()) {
                if (evict(pool.removeLast())) {
                    return true;
                }
            }
        }
        return false;
    }

    private boolean sampleAll() {
        boolean any = false;
        for (Database database : keyspace.databases()) {
            if ((policy.evictsOnlyExpiringKeys() ? database.expiringKeys() : database.size()) > 0) {
                sample(database);
                any = true;
            }
        }
        return any;
    }

    /**
     * Samples the next few keys in hash order. That is a fair sample, because hash order has nothing to do with use.
     */
    private void sample(Database database) {
        KeyTables tables = database.tables();
        int wanted = storage.settings().evictionSamples.get();
        long cursor = cursors[database.index()];
        found.clear();
        while (found.size() < wanted && cursor < tables.end()) {
            cursor = tables.scan(cursor, tables.end(), wanted - found.size(), policy.evictsOnlyExpiringKeys(), found);
        }
        cursors[database.index()] = cursor < tables.end() ? cursor : 0;
        Prefetcher.touch(found);
        for (int i = 0; i < found.size(); i++) {
            if (isEligible(found.get(i))) {
                offer(database, found.get(i));
            }
        }
    }

    private void offer(Database database, long entry) {
        long score = score(entry);
        if (pool.size() == POOL_SIZE) {
            if (score <= pool.getFirst().score()) {
                return;
            }
            pool.removeFirst();
        }
        int rank = 0;
        while (rank < pool.size() && pool.get(rank).score() < score) {
            rank++;
        }
        pool.add(
                rank,
                new Candidate(
                        score, database, value.bind(database.tables(), entry).place(), entry));
    }

    private boolean evict(Candidate candidate) {
        KeyTables tables = candidate.database().tables();
        long entry = candidate.entry();
        if (!HashTable.holds(tables.tableAt(candidate.place()), KeyTables.hashAt(candidate.place()), entry)
                || !isEligible(entry)
                || (policy.usesIdleTime() && score(entry) < candidate.score())) {
            return false;
        }
        long scope = keyspace.openScope();
        keyspace.statistics().evictedKeys++;
        boolean lazily = storage.settings().lazyEviction.get();
        candidate.database().deleteAndPropagate(value.bind(tables, entry), lazily, EventClass.EVICTED, "evicted");
        keyspace.closeScope(scope);
        return true;
    }

    private boolean isEligible(long entry) {
        return !policy.evictsOnlyExpiringKeys() || Entry.expiresAt(entry) != Entry.NO_EXPIRY;
    }

    private long score(long entry) {
        return switch (policy) {
            case VOLATILE_LRU, ALLKEYS_LRU, VOLATILE_LRM, ALLKEYS_LRM ->
                keyspace.accessClock().idleSeconds(entry);
            case VOLATILE_LFU, ALLKEYS_LFU -> -keyspace.accessClock().frequency(entry);
            case VOLATILE_TTL -> -Entry.expiresAt(entry);
            case VOLATILE_RANDOM, ALLKEYS_RANDOM, NOEVICTION -> storage.random().nextLong();
        };
    }
}
