package dev.redshank.store.table;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.KeyHash;
import dev.redshank.memory.Memory;
import dev.redshank.memory.Mover;

/**
 * Finds a table's segment by the leading bits of a hash. A table's first word is zero while it is empty, names its only
 * segment while it is small, and otherwise holds the depth and address of an array of 2^depth segment words.
 */
final class Directory {
    private Directory() {}

    static int depth(long table) {
        return Segment.depth(Memory.getLong(table));
    }

    /** The segment that holds this hash, or zero if the table is empty. */
    static long segmentFor(long table, long hash) {
        long root = Memory.getLong(table);
        int depth = Segment.depth(root);
        return depth == 0 ? root : Memory.getLong(Cell.address(root) + (hash >>> (KeyHash.BITS - depth)) * Long.BYTES);
    }

    /** How many hash values a segment of this depth covers. */
    static long span(int depth) {
        return 1L << (KeyHash.BITS - depth);
    }

    static long bytes(long table) {
        return depth(table) == 0 ? 0 : (long) Long.BYTES << depth(table);
    }

    /** Makes this the segment of every hash that shares its prefix with the given one. */
    static void assign(long table, long hash, long segment) {
        long span = span(Segment.depth(segment));
        int shift = KeyHash.BITS - depth(table);
        long first = (hash & -span) >>> shift;
        for (long i = first; i < first + (span >>> shift); i++) {
            Memory.putLong(words(table) + i * Long.BYTES, segment);
        }
    }

    static void deepen(Allocator allocator, long table) {
        resize(allocator, table, depth(table) + 1);
    }

    /** Halves the array if no segment needs all of its bits. */
    static void flatten(Allocator allocator, long table) {
        int depth = depth(table);
        // The search starts at the end, because deletion in scan order merges the first segments first.
        for (long i = (1L << depth) - 2; i >= 0; i -= 2) {
            if (Segment.depth(Memory.getLong(words(table) + i * Long.BYTES)) == depth) {
                return;
            }
        }
        resize(allocator, table, depth - 1);
    }

    static void compact(long table, Mover mover) {
        if (depth(table) > 0) {
            Memory.putLong(table, Cell.withAddress(Memory.getLong(table), mover.offer(words(table), bytes(table))));
        }
    }

    static void free(Allocator allocator, long table) {
        if (depth(table) > 0) {
            allocator.free(words(table), bytes(table));
        }
        Memory.putLong(table, 0);
    }

    private static void resize(Allocator allocator, long table, int depth) {
        long root = segmentFor(table, 0);
        if (depth > 0) {
            long words = allocator.allocate((long) Long.BYTES << depth);
            for (long i = 0; i < 1L << depth; i++) {
                Memory.putLong(words + i * Long.BYTES, segmentFor(table, i * span(depth)));
            }
            root = (long) depth << Cell.ADDRESS_BITS | words >>> 3;
        }
        free(allocator, table);
        Memory.putLong(table, root);
    }

    private static long words(long table) {
        return depth(table) == 0 ? table : Cell.address(Memory.getLong(table));
    }
}
