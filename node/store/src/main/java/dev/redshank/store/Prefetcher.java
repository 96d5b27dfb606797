package dev.redshank.store;

import dev.redshank.memory.LongStack;
import dev.redshank.memory.Memory;
import dev.redshank.memory.Slice;
import dev.redshank.store.table.HashTable;

/**
 * Pulls the memory that a batch of keys needs into the cache. Java has no prefetch instruction, so this issues
 * independent loads back to back, and the processor overlaps their misses.
 */
public final class Prefetcher {
    public static final int MAX_KEYS = 32;

    /** The loads are summed into this field, so that the compiler cannot drop them. */
    @SuppressWarnings("UnusedVariable")
    private static long sink;

    private final long[] tables = new long[MAX_KEYS];
    private final long[] hashes = new long[MAX_KEYS];
    private final long[] addresses = new long[MAX_KEYS];
    private int count;

    /** Adds a key to the batch. Keys beyond {@link #MAX_KEYS} are left out. */
    public void add(Database database, Slice key) {
        if (count < MAX_KEYS) {
            tables[count] = database.tables().tableAt(database.tables().placeOf(key));
            hashes[count++] = key.hash();
        }
    }

    /** Prefetches the batch. The keyspace must not have changed since {@link #add}. */
    public void run() {
        if (count > 1) {
            touchHomeCells(24);
            for (int i = 0; i < count; i++) {
                addresses[i] = HashTable.likelyEntry(tables[i], hashes[i]);
            }
            touchAddresses(48);
        }
        count = 0;
    }

    /** As {@link #run}, for keys that are all about to be added. */
    public void runForInserts() {
        for (int i = 0; i < count; i++) {
            addresses[i] = HashTable.segmentHeader(tables[i], hashes[i]);
        }
        touchAddresses(0);
        touchHomeCells(56);
        count = 0;
    }

    static void touch(LongStack entries) {
        long sum = 0;
        for (int i = 0; i < entries.size(); i++) {
            sum += Memory.getByte(entries.get(i));
        }
        sink = sum;
    }

    private void touchHomeCells(int further) {
        for (int i = 0; i < count; i++) {
            addresses[i] = HashTable.homeCell(tables[i], hashes[i]);
        }
        touchAddresses(further);
    }

    private void touchAddresses(int further) {
        long sum = 0;
        for (int i = 0; i < count; i++) {
            long address = addresses[i];
            if (address != 0) {
                sum += Memory.touch(address, further);
            }
        }
        sink = sum;
    }
}
