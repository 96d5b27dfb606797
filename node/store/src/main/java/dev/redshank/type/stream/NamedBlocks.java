package dev.redshank.type.stream;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Memory;
import dev.redshank.memory.Mover;
import dev.redshank.memory.Slice;
import dev.redshank.store.pack.PointerArray;
import java.util.function.LongUnaryOperator;

/**
 * A view of blocks in the order of their names: a stream's groups, or a group's consumers. A block is the owner's
 * fields, the name's length (4) and the name. Only compaction moves it.
 */
final class NamedBlocks {
    private final Allocator allocator;
    private final PointerArray blocks;
    private final int fieldBytes;

    NamedBlocks(Allocator allocator, long root, int fieldBytes) {
        this.allocator = allocator;
        this.blocks = new PointerArray(allocator, root);
        this.fieldBytes = fieldBytes;
    }

    static Slice name(long block, int fieldBytes) {
        return new Slice().pointAt(block + fieldBytes + Integer.BYTES, Memory.getInt(block + fieldBytes));
    }

    int size() {
        return blocks.size();
    }

    long get(int index) {
        return blocks.get(index);
    }

    Slice name(int index) {
        return name(get(index), fieldBytes);
    }

    /** The block with this name, or 0 if there is none. */
    long find(Slice name) {
        int index = search(name);
        return index < 0 ? 0 : get(index);
    }

    /** Adds a block, whose fields are zeros, for a name that has none. */
    long add(Slice name) {
        long block = allocator.allocate(blockBytes(name));
        Memory.fill(block, fieldBytes, 0);
        Memory.putInt(block + fieldBytes, name.length());
        name(block, fieldBytes).put(0, name);
        blocks.insert(-search(name) - 1, block);
        return block;
    }

    void remove(long block) {
        Slice name = name(block, fieldBytes);
        blocks.remove(search(name), 1);
        allocator.free(block, blockBytes(name));
    }

    /** Offers a block for compaction. With the first block it also offers the array. */
    void compact(int index, Mover mover) {
        if (index == 0) {
            blocks.compact(mover);
        }
        mover.offerAt(blocks.cell(index), blockBytes(name(index)));
    }

    /** The memory of the blocks and of what they own, estimated from this many of them, or from all if 0. */
    long bytes(int samples, LongUnaryOperator ownedBytes) {
        int sampled = samples == 0 ? size() : Math.min(samples, size());
        long total = 0;
        for (int i = 0; i < sampled; i++) {
            total += Allocator.footprint(blockBytes(name(i))) + ownedBytes.applyAsLong(get(i));
        }
        return blocks.bytes() + (long) ((double) total / Math.max(1, sampled) * size());
    }

    private long blockBytes(Slice name) {
        return (long) fieldBytes + Integer.BYTES + name.length();
    }

    /**
     * The name's index, or the complement of the index that it would get, as in {@link java.util.Arrays#binarySearch}.
     */
    int search(Slice name) {
        int low = 0;
        int high = size() - 1;
        while (low <= high) {
            int middle = (low + high) >>> 1;
            int order = name(middle).compareBytes(name);
            if (order == 0) {
                return middle;
            } else if (order < 0) {
                low = middle + 1;
            } else {
                high = middle - 1;
            }
        }
        return -low - 1;
    }
}
