package dev.redshank.store.pack;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Decimal;
import dev.redshank.memory.Memory;
import dev.redshank.memory.Mover;
import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;

/**
 * A reusable view of a listpack in a block of its own, with spare room before and after it, so that neither end moves
 * the other elements. The block is capacity (4), start (4), length (4), bytes. It may move, so the view is bound to the
 * cell that holds its address.
 */
public final class Chunk implements Resizable {
    private static final int CAPACITY = 0;
    private static final int START = 4;
    private static final int LENGTH = 8;
    private static final int DATA = 12;
    private static final int MAX_SPARE_BYTES = 4096;

    private final Allocator allocator;
    private final Slice bytes = new Slice();
    private final Listpack pack;
    private long cell;

    public Chunk(Allocator allocator, Scratch scratch) {
        this.allocator = allocator;
        this.pack = new Listpack(this, scratch);
    }

    public Chunk at(long newCell) {
        cell = newCell;
        return this;
    }

    /** Puts a new, empty listpack in the cell. */
    public Listpack create() {
        allocate(0, ListpackFormat.EMPTY_BYTES, 0);
        return pack.clear();
    }

    /** Puts a copy of a valid listpack in the cell. */
    public void create(Slice listpack) {
        allocate(0, listpack.length(), 0);
        payload().put(0, listpack);
    }

    public void free() {
        allocator.free(block(), DATA + (long) field(CAPACITY));
    }

    public void compact(Mover mover) {
        mover.offerAt(cell, footprint());
    }

    public Listpack pack() {
        return pack;
    }

    public long footprint() {
        return DATA + (long) field(CAPACITY);
    }

    @Override
    public Slice payload() {
        long block = block();
        return bytes.pointAt(block + DATA + Memory.getInt(block + START), Memory.getInt(block + LENGTH));
    }

    @Override
    public Slice resize(int length) {
        if (length > field(CAPACITY) - field(START) || length < field(CAPACITY) / 4) {
            reshape(0, length, Math.min(length, MAX_SPARE_BYTES));
        }
        Memory.putInt(block() + LENGTH, length);
        return payload();
    }

    /** Gives back the spare room, which only a chunk at an end of its list needs. A long chunk is not worth the copy, and a snapshot may be reading it. */
    public void fit() {
        if (field(LENGTH) <= Lzf.MAX_BYTES && Allocator.footprint(DATA + (long) field(LENGTH)) < footprint()) {
            reshape(0, field(LENGTH), 0);
        }
    }

    /**
     * Inserts an element at the front. The listpack's header must hold its count, as it does below 65,535 elements if
     * it was made here.
     */
    public void prepend(Slice element) {
        int added = ListpackFormat.elementBytes(element);
        if (field(START) < added) {
            reshape(added + Math.min(field(LENGTH), MAX_SPARE_BYTES), field(LENGTH), 0);
        }
        Slice grown = moveHeader(-added, 1);
        if (Decimal.isLong(element)) {
            ListpackFormat.writeInteger(grown, ListpackFormat.HEADER_BYTES, Decimal.toLong(element));
        } else {
            ListpackFormat.writeString(grown, ListpackFormat.HEADER_BYTES, element);
        }
    }

    /** Removes elements from the front. The listpack must have that many, and its header must hold its count. */
    public void dropFirst(int elements) {
        moveHeader(pack.skip(ListpackFormat.HEADER_BYTES, elements) - ListpackFormat.HEADER_BYTES, -elements);
    }

    private Slice moveHeader(int distance, int addedElements) {
        int count = pack.size() + addedElements;
        Memory.putInt(block() + START, field(START) + distance);
        Memory.putInt(block() + LENGTH, field(LENGTH) - distance);
        Slice moved = payload();
        moved.putInt(0, moved.length());
        moved.putShort(ListpackFormat.COUNT, count);
        return moved;
    }

    private void reshape(int roomBefore, int length, int roomAfter) {
        long oldBlock = block();
        long oldBytes = footprint();
        long from = payload().address();
        int kept = Math.min(length, field(LENGTH));
        allocate(roomBefore, length, roomAfter);
        Memory.copy(from, payload().address(), kept);
        allocator.free(oldBlock, oldBytes);
    }

    private void allocate(int roomBefore, int length, int roomAfter) {
        long size = Allocator.footprint((long) DATA + roomBefore + length + roomAfter);
        long block = allocator.allocate(size);
        Memory.putInt(block + CAPACITY, Math.toIntExact(size - DATA));
        Memory.putInt(block + START, roomBefore);
        Memory.putInt(block + LENGTH, length);
        Memory.putLong(cell, block);
    }

    private long block() {
        return Memory.getLong(cell);
    }

    private int field(int offset) {
        return Memory.getInt(block() + offset);
    }
}
