package dev.redshank.type.hash;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Memory;
import dev.redshank.memory.Mover;
import dev.redshank.store.OffHeapStorage;
import dev.redshank.store.table.Entry;
import dev.redshank.store.table.HashTable;

/**
 * The fields of a hash that expire, as a binary heap of (time, entry) with the earliest on top. Where a key's entry has
 * its expiry time, a field's has its index in the heap. Other fields cost nothing.
 *
 * <pre>
 * root: 0 address of the heap | 8 size | 12 capacity
 * </pre>
 */
record FieldExpiryHeap(OffHeapStorage storage, long root) {
    static final int ROOT_BYTES = 16;

    private static final int SIZE = 8;
    private static final int CAPACITY = 12;
    private static final long SLOT_BYTES = 16;

    /** The heap of the hash with this payload. */
    static FieldExpiryHeap of(OffHeapStorage storage, long payload) {
        return new FieldExpiryHeap(storage, payload + HashTable.BYTES);
    }

    int size() {
        return Memory.getInt(root + SIZE);
    }

    /** The earliest expiry time. The heap must not be empty. */
    long earliestTime() {
        return time(0);
    }

    long earliestEntry() {
        return entry(0);
    }

    /** A field's expiry time in Unix milliseconds, or {@link Entry#NO_EXPIRY}. */
    long timeOf(long entry) {
        return Entry.isTimed(entry) ? time(indexOf(entry)) : Entry.NO_EXPIRY;
    }

    /** Counts the fields that expire before this time, in time proportional to their number. */
    int countBefore(long time) {
        return countBefore(time, 0);
    }

    /** Adds a field, whose entry must have room for an expiry. */
    void add(long entry, long time) {
        int size = size();
        if (size == capacity()) {
            setCapacity((int) Math.min(Integer.MAX_VALUE, size + size / 2L + 1));
        }
        Memory.putInt(root + SIZE, size + 1);
        settle(size, time, entry);
    }

    void change(long entry, long time) {
        settle(indexOf(entry), time, entry);
    }

    /** Records the new address of an entry. */
    void moved(long entry) {
        Memory.putLong(slot(indexOf(entry)) + Long.BYTES, entry);
    }

    void remove(long entry) {
        int last = size() - 1;
        Memory.putInt(root + SIZE, last);
        if (indexOf(entry) != last) {
            settle(indexOf(entry), time(last), entry(last));
        }
        if (last <= capacity() / 4) {
            setCapacity(last * 2);
        }
    }

    void compact(Mover mover) {
        if (capacity() > 0) {
            mover.offerAt(root, capacity() * SLOT_BYTES);
        }
    }

    void free() {
        setCapacity(0);
    }

    long bytes() {
        return capacity() == 0 ? 0 : Allocator.footprint(capacity() * SLOT_BYTES);
    }

    private int countBefore(long time, long index) {
        return index < size() && time(index) < time
                ? 1 + countBefore(time, 2 * index + 1) + countBefore(time, 2 * index + 2)
                : 0;
    }

    /** Moves a hole up or down until the time belongs in it. */
    private void settle(long start, long time, long entry) {
        long hole = start;
        while (hole > 0 && time((hole - 1) / 2) > time) {
            hole = fill(hole, (hole - 1) / 2);
        }
        for (long child = 2 * hole + 1; child < size(); child = 2 * hole + 1) {
            long earlier = child + 1 < size() && time(child + 1) < time(child) ? child + 1 : child;
            if (time(earlier) >= time) {
                break;
            }
            hole = fill(hole, earlier);
        }
        put(hole, time, entry);
    }

    /** Fills the hole with the element at {@code from}, which becomes the new hole and is returned. */
    private long fill(long hole, long from) {
        put(hole, time(from), entry(from));
        return from;
    }

    private void put(long index, long time, long entry) {
        Memory.putLong(slot(index), time);
        Memory.putLong(slot(index) + Long.BYTES, entry);
        storage.entries().withExpiry(entry, index);
    }

    private void setCapacity(int capacity) {
        Allocator allocator = storage.allocator();
        long heap = Memory.getLong(root);
        long oldBytes = capacity() * SLOT_BYTES;
        long bytes = capacity * SLOT_BYTES;
        if (bytes > 0) {
            Memory.putLong(
                    root, oldBytes == 0 ? allocator.allocate(bytes) : allocator.reallocate(heap, oldBytes, bytes));
        } else if (oldBytes > 0) {
            allocator.free(heap, oldBytes);
        }
        Memory.putInt(root + CAPACITY, capacity);
    }

    private int capacity() {
        return Memory.getInt(root + CAPACITY);
    }

    private static long indexOf(long entry) {
        return Entry.expiresAt(entry);
    }

    private long slot(long index) {
        return Memory.getLong(root) + index * SLOT_BYTES;
    }

    private long time(long index) {
        return Memory.getLong(slot(index));
    }

    private long entry(long index) {
        return Memory.getLong(slot(index) + Long.BYTES);
    }
}
