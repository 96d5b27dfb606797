package dev.redshank.type.stream;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Memory;
import dev.redshank.memory.Mover;
import java.util.function.LongConsumer;

/**
 * A view of a B+ tree of fixed-size records that start with a {@link StreamId}. A record's address, which is 0 for
 * none, is valid until the tree changes.  <p>The root is the top page (8), the number of records (8) and the pages'
 * bytes (8); all zeros is an empty tree. A page is count (2), capacity (2), height (4), records. Above the leaves, a
 * record holds a child and, unless it is the first, a lower bound of that child's ids. Pages are never merged: each
 * shrinks with its contents and goes when it is empty, which suits ids that arrive at one end and leave at the other.
 */
final class IdTree {
    static final int ROOT_BYTES = 24;

    private static final int SIZE = 8;
    private static final int BYTES = 16;

    private static final int CAPACITY = 2;
    private static final int HEIGHT = 4;
    private static final int RECORDS = 8;
    private static final int MAX_RECORDS = 64;
    private static final int BRANCH_BYTES = StreamId.BYTES + Long.BYTES;

    private final Allocator allocator;
    private final long root;
    private final int recordBytes;

    IdTree(Allocator allocator, long root, int recordBytes) {
        this.allocator = allocator;
        this.root = root;
        this.recordBytes = recordBytes;
    }

    long size() {
        return Memory.getLong(root + SIZE);
    }

    long bytes() {
        return Memory.getLong(root + BYTES);
    }

    long pages() {
        return top() == 0 ? 0 : pagesFrom(top());
    }

    long find(StreamId id) {
        long record = floor(id);
        return record != 0 && StreamId.at(record).equals(id) ? record : 0;
    }

    /** The first record with this id or a greater one. */
    long ceiling(StreamId id) {
        return top() == 0 ? 0 : ceiling(top(), id);
    }

    /** The first record with a greater id. */
    long after(StreamId id) {
        return id.equals(StreamId.MAX) ? 0 : ceiling(id.next());
    }

    /** The last record with this id or a smaller one. */
    long floor(StreamId id) {
        return top() == 0 ? 0 : floor(top(), id);
    }

    long last() {
        long page = top();
        while (page != 0 && height(page) > 0) {
            page = child(page, count(page) - 1);
        }
        return page == 0 ? 0 : record(page, count(page) - 1);
    }

    /** Adds a record for an id that has none. The rest of it is uninitialised. */
    long insert(StreamId id) {
        if (top() == 0) {
            Memory.putLong(root, newPage(0, 1));
        } else if (count(top()) == MAX_RECORDS) {
            long below = top();
            Memory.putLong(root, newPage(height(below) + 1, 2));
            Memory.putLong(open(root, 0, StreamId.MIN) + StreamId.BYTES, below);
        }
        long cell = root;
        while (height(Memory.getLong(cell)) > 0) {
            int index = floorIndex(Memory.getLong(cell), id);
            if (count(child(Memory.getLong(cell), index)) == MAX_RECORDS) {
                splitChild(cell, index, id);
                index = floorIndex(Memory.getLong(cell), id);
            }
            cell = childCell(Memory.getLong(cell), index);
        }
        add(SIZE, 1);
        return open(cell, floorIndex(Memory.getLong(cell), id) + 1, id);
    }

    /** Removes the record with this id, which must exist. */
    void remove(StreamId id) {
        remove(id, false);
    }

    /** Removes the last few records, as a step in freeing a tree that is not empty. */
    void removeLastPage() {
        remove(StreamId.MAX, true);
    }

    /**
     * Offers the first leaf with an id from this one on, and the pages above it, for compaction, and shows the visitor
     * its records. Returns the id to go on from, which is {@link StreamId#MIN} at the end.
     */
    StreamId compactLeaf(StreamId from, Mover mover, LongConsumer visitor) {
        long first = ceiling(from);
        if (first == 0) {
            return StreamId.MIN;
        }
        StreamId id = StreamId.at(first);
        long page = mover.offerAt(root, pageBytes(top()));
        while (height(page) > 0) {
            long cell = childCell(page, floorIndex(page, id));
            page = mover.offerAt(cell, pageBytes(Memory.getLong(cell)));
        }
        for (int i = 0; i < count(page); i++) {
            visitor.accept(record(page, i));
        }
        long next = after(StreamId.at(record(page, count(page) - 1)));
        return next == 0 ? StreamId.MIN : StreamId.at(next);
    }

    private void remove(StreamId id, boolean wholePage) {
        removeBelow(root, id, wholePage);
        while (top() != 0 && height(top()) > 0 && count(top()) == 1) {
            long only = child(top(), 0);
            freePage(top());
            Memory.putLong(root, only);
        }
    }

    private void removeBelow(long cell, StreamId id, boolean wholePage) {
        long page = Memory.getLong(cell);
        int index = floorIndex(page, id);
        if (height(page) == 0) {
            int removed = wholePage ? count(page) : 1;
            add(SIZE, -removed);
            close(cell, index + 1 - removed, removed);
        } else {
            removeBelow(childCell(page, index), id, wholePage);
            if (child(page, index) == 0) {
                close(cell, index, 1);
            }
        }
    }

    private long ceiling(long page, StreamId id) {
        int index = floorIndex(page, id);
        if (height(page) == 0) {
            int found = index >= 0 && StreamId.at(record(page, index)).equals(id) ? index : index + 1;
            return found < count(page) ? record(page, found) : 0;
        }
        long found = ceiling(child(page, index), id);
        return found != 0 || index + 1 == count(page) ? found : ceiling(child(page, index + 1), id);
    }

    private long floor(long page, StreamId id) {
        int index = floorIndex(page, id);
        if (height(page) == 0) {
            return index < 0 ? 0 : record(page, index);
        }
        long found = floor(child(page, index), id);
        return found != 0 || index == 0 ? found : floor(child(page, index - 1), id);
    }

    /**
     * The index of the last record that is not after the id. It is -1 for none in a leaf, and at least 0 in a branch.
     */
    private int floorIndex(long page, StreamId id) {
        int low = height(page) == 0 ? 0 : 1;
        int high = count(page) - 1;
        while (low <= high) {
            int middle = (low + high) >>> 1;
            if (StreamId.at(record(page, middle)).isAfter(id)) {
                high = middle - 1;
            } else {
                low = middle + 1;
            }
        }
        return high;
    }

    /** Splits a full child. A page that grows at its end is split there, so that it stays nearly full. */
    private void splitChild(long parentCell, int index, StreamId arriving) {
        long left = child(Memory.getLong(parentCell), index);
        int kept = arriving.isAfter(StreamId.at(record(left, MAX_RECORDS - 1))) ? MAX_RECORDS - 1 : MAX_RECORDS / 2;
        int moved = MAX_RECORDS - kept;
        long right = newPage(height(left), moved);
        Memory.copy(record(left, kept), record(right, 0), (long) moved * width(height(left)));
        Memory.putShort(left, kept);
        Memory.putShort(right, moved);
        Memory.putLong(open(parentCell, index + 1, StreamId.at(record(right, 0))) + StreamId.BYTES, right);
    }

    private long open(long cell, int index, StreamId id) {
        long page = Memory.getLong(cell);
        int count = count(page);
        if (count == capacity(page)) {
            page = resize(cell, Math.min(MAX_RECORDS, count * 2));
        }
        Memory.copy(record(page, index), record(page, index + 1), (long) (count - index) * width(height(page)));
        Memory.putShort(page, count + 1);
        id.storeAt(record(page, index));
        return record(page, index);
    }

    private void close(long cell, int index, int removed) {
        long page = Memory.getLong(cell);
        int count = count(page) - removed;
        Memory.copy(record(page, index + removed), record(page, index), (long) (count - index) * width(height(page)));
        Memory.putShort(page, count);
        if (count == 0) {
            freePage(page);
            Memory.putLong(cell, 0);
        } else if (count * 4 <= capacity(page)) {
            resize(cell, count * 2);
        }
    }

    private long resize(long cell, int capacity) {
        long old = Memory.getLong(cell);
        long page = newPage(height(old), capacity);
        Memory.copy(record(old, 0), record(page, 0), (long) count(old) * width(height(old)));
        Memory.putShort(page, count(old));
        freePage(old);
        Memory.putLong(cell, page);
        return page;
    }

    private long newPage(int height, int capacity) {
        long bytes = RECORDS + (long) capacity * width(height);
        long page = allocator.allocate(bytes);
        Memory.putShort(page, 0);
        Memory.putShort(page + CAPACITY, capacity);
        Memory.putInt(page + HEIGHT, height);
        add(BYTES, Allocator.footprint(bytes));
        return page;
    }

    private void freePage(long page) {
        long bytes = pageBytes(page);
        allocator.free(page, bytes);
        add(BYTES, -Allocator.footprint(bytes));
    }

    private long pageBytes(long page) {
        return RECORDS + (long) capacity(page) * width(height(page));
    }

    private long pagesFrom(long page) {
        long pages = 1;
        for (int i = 0; height(page) > 0 && i < count(page); i++) {
            pages += height(page) == 1 ? 1 : pagesFrom(child(page, i));
        }
        return pages;
    }

    private void add(int field, long amount) {
        Memory.putLong(root + field, Memory.getLong(root + field) + amount);
    }

    private long top() {
        return Memory.getLong(root);
    }

    private long record(long page, int index) {
        return page + RECORDS + (long) index * width(height(page));
    }

    private long childCell(long page, int index) {
        return record(page, index) + StreamId.BYTES;
    }

    private long child(long page, int index) {
        return Memory.getLong(childCell(page, index));
    }

    private int width(int height) {
        return height == 0 ? recordBytes : BRANCH_BYTES;
    }

    private static int count(long page) {
        return Memory.getUnsignedShort(page);
    }

    private static int capacity(long page) {
        return Memory.getUnsignedShort(page + CAPACITY);
    }

    private static int height(long page) {
        return Memory.getInt(page + HEIGHT);
    }
}
