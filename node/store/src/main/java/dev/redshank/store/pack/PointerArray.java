package dev.redshank.store.pack;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Memory;
import dev.redshank.memory.Mover;
import java.util.Objects;

/**
 * A view of an array of addresses with room at both ends, so that adding or removing at either takes constant time. Its
 * root, {@link #ROOT_BYTES} of the owner's memory, is an empty array when it is all zeros.
 */
public final class PointerArray {
    public static final int ROOT_BYTES = 24;

    private static final int BLOCK = 0;
    private static final int CAPACITY = 8;
    private static final int FIRST = 12;
    private static final int SIZE = 16;

    private final Allocator allocator;
    private final long root;

    public PointerArray(Allocator allocator, long root) {
        this.allocator = allocator;
        this.root = root;
    }

    public int size() {
        return Memory.getInt(root + SIZE);
    }

    /** The address of the word that holds this element. It is valid until the next insert or removal. */
    public long cell(int index) {
        return slot(first() + Objects.checkIndex(index, size()));
    }

    public long get(int index) {
        return Memory.getLong(cell(index));
    }

    public void set(int index, long address) {
        Memory.putLong(cell(index), address);
    }

    public void insert(int index, long address) {
        int size = size();
        boolean front = index < size - index;
        if (front ? first() == 0 : first() + size == capacity()) {
            centreIn(Math.multiplyExact(size + 1, 2));
        }
        int first = first();
        if (front) {
            move(first, first - 1, index);
            Memory.putInt(root + FIRST, first - 1);
        } else {
            move(first + index, first + index + 1, size - index);
        }
        Memory.putInt(root + SIZE, size + 1);
        set(index, address);
    }

    /** Removes a run of elements. An array that becomes empty frees its memory. */
    public void remove(int index, int count) {
        int first = first();
        int after = size() - index - count;
        if (index < after) {
            move(first, first + count, index);
            Memory.putInt(root + FIRST, first + count);
        } else {
            move(first + index + count, first + index, after);
        }
        Memory.putInt(root + SIZE, index + after);
        if (size() * 8L < capacity()) {
            centreIn(size() * 2);
        }
    }

    public void compact(Mover mover) {
        if (capacity() > 0) {
            mover.offerAt(root + BLOCK, (long) capacity() * Long.BYTES);
        }
    }

    public long bytes() {
        return capacity() == 0 ? 0 : Allocator.footprint((long) capacity() * Long.BYTES);
    }

    private void centreIn(int capacity) {
        long block = capacity == 0 ? 0 : allocator.allocate((long) capacity * Long.BYTES);
        int first = (capacity - size()) / 2;
        if (capacity() > 0) {
            Memory.copy(slot(first()), block + (long) first * Long.BYTES, (long) size() * Long.BYTES);
            allocator.free(slot(0), (long) capacity() * Long.BYTES);
        }
        Memory.putLong(root + BLOCK, block);
        Memory.putInt(root + CAPACITY, capacity);
        Memory.putInt(root + FIRST, first);
    }

    private void move(int from, int to, int count) {
        if (from != to) {
            Memory.copy(slot(from), slot(to), (long) count * Long.BYTES);
        }
    }

    private long slot(int index) {
        return Memory.getLong(root + BLOCK) + (long) index * Long.BYTES;
    }

    private int first() {
        return Memory.getInt(root + FIRST);
    }

    private int capacity() {
        return Memory.getInt(root + CAPACITY);
    }
}
