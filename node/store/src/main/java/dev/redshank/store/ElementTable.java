package dev.redshank.store;

import dev.redshank.memory.LongStack;
import dev.redshank.memory.Slice;
import dev.redshank.store.table.Entry;
import dev.redshank.store.table.HashTable;
import java.util.LongSummaryStatistics;
import java.util.function.LongConsumer;

/** The {@link HashTable} of a large set or hash, which lies at the start of the value's payload. */
public final class ElementTable {
    /** No packed value grows beyond this, whatever the settings allow. */
    public static final int MAX_PACKED_BYTES = 1 << 30;

    private static final int SCAN_BATCH = 256;

    private ElementTable() {}

    /** Replaces the payload with a root of this size, all zero, which starts with an empty table. */
    public static void create(Value value, int rootBytes) {
        value.resize(rootBytes).fill(0, rootBytes, 0);
        value.setStructured(true);
    }

    /** The table's address, which changes when the value moves. */
    public static long of(Value value) {
        return Entry.payloadAddress(value.entry());
    }

    /** Adds an element that the table lacks, and returns its entry. The payload is uninitialised. */
    public static long add(Value value, Slice name, int payloadLength) {
        value.storage().progress().step();
        long entry = value.storage().entries().create(name, Entry.NO_EXPIRY, payloadLength);
        value.storage().tables().insert(of(value), name.hash(), entry);
        return entry;
    }

    public static void remove(Value value, long hash, long entry) {
        value.storage().progress().step();
        value.storage().tables().remove(of(value), hash, entry);
        value.storage().entries().free(entry);
    }

    /** Visits about this many entries from a client's cursor on, and returns the next cursor, or 0 at the end. */
    public static long scan(Value value, long from, long count, LongConsumer visitor) {
        LongStack found = new LongStack();
        long cursor = from & (HashTable.END - 1);
        for (long left = count; left > 0 && cursor != HashTable.END; left -= found.size()) {
            found.clear();
            cursor = HashTable.scan(of(value), cursor, (int) Math.min(left, SCAN_BATCH), false, found);
            Prefetcher.touch(found);
            for (int i = 0; i < found.size(); i++) {
                value.storage().progress().step();
                visitor.accept(found.get(i));
            }
        }
        return cursor == HashTable.END ? 0 : cursor;
    }

    /** Visits every entry. The visitor may remove the entry that it is given, and no other. */
    public static void forEach(Value value, LongConsumer visitor) {
        scan(value, 0, Long.MAX_VALUE, visitor);
    }

    /** The memory of the table and its entries, estimated from this many of them, or from all if 0. */
    public static long bytes(Value value, int samples) {
        LongSummaryStatistics sizes = new LongSummaryStatistics();
        scan(value, 0, samples == 0 ? Long.MAX_VALUE : samples, entry -> sizes.accept(Entry.footprint(entry)));
        return HashTable.overheadBytes(of(value)) + Math.round(sizes.getAverage() * HashTable.size(of(value)));
    }
}
