package dev.redshank.store.table;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Memory;

/** Grows and shrinks tables one segment at a time, so that no step handles more than a few thousand entries. */
final class Resizer {
    private static final int MERGE_ENTRIES = 512;
    /** Four splits leave about 128 entries in each part, so a wrong expectation wastes next to nothing. */
    private static final int MAX_SPLITS_AT_ONCE = 4;
    /** The second offset to prefetch in an entry, because a key often ends in the next cache line. */
    private static final int TYPICAL_KEY_END = 23;

    private final Allocator allocator;
    private final long[] cells = new long[Segment.MAX_ENTRIES + 1];

    Resizer(Allocator allocator) {
        this.allocator = allocator;
    }

    /** Makes room for one more entry with this hash. See {@link HashTable#insert(long, long, long, long)}. */
    void grow(long table, long hash, long expectedEntries) {
        long segment = Directory.segmentFor(table, hash);
        if (segment == 0) {
            Memory.putLong(table, Segment.build(allocator, cells, 0, 0, 0));
        } else if (Segment.count(segment) < Segment.MAX_ENTRIES) {
            rebuild(table, hash, segment);
        } else {
            splitRepeatedly(table, hash, splitsAtOnce(Segment.depth(segment), expectedEntries));
        }
    }

    /** Merges or shrinks the segment of this hash, if a removal has left it sparse. */
    void shrink(long table, long hash) {
        long segment = Directory.segmentFor(table, hash);
        while (Segment.depth(segment) > 0 && Segment.count(segment) < MERGE_ENTRIES && tryMerge(table, hash, segment)) {
            segment = Directory.segmentFor(table, hash);
        }
        if (Segment.count(segment) == 0 && Segment.depth(segment) == 0) {
            Segment.free(allocator, segment);
            Directory.free(allocator, table);
        } else if (Segment.count(segment) * 4 + 8 < Segment.homes(segment)) {
            rebuild(table, hash, segment);
        }
    }

    private void rebuild(long table, long hash, long segment) {
        int count = Segment.copyCells(segment, cells, 0);
        Segment.free(allocator, segment);
        Directory.assign(table, hash, Segment.build(allocator, cells, 0, count, Segment.depth(segment)));
    }

    /**
     * How many times to split now. The largest step comes last, when it saves the most entries from being hashed again.
     */
    private static int splitsAtOnce(int depth, long expectedEntries) {
        int finalDepth = Long.SIZE - Long.numberOfLeadingZeros(expectedEntries / Segment.MAX_ENTRIES);
        int missing = Math.min(finalDepth, Cell.MAX_DEPTH) - depth;
        return missing <= 0 ? 1 : (missing - 1) % MAX_SPLITS_AT_ONCE + 1;
    }

    private void splitRepeatedly(long table, long hash, int times) {
        if (times > 0) {
            long segment = Directory.segmentFor(table, hash);
            split(table, hash, segment);
            long span = Directory.span(Segment.depth(segment) + 1);
            splitRepeatedly(table, hash & ~span, times - 1);
            splitRepeatedly(table, hash | span, times - 1);
        }
    }

    private void split(long table, long hash, long segment) {
        int depth = Segment.depth(segment) + 1;
        if (depth > Cell.MAX_DEPTH) {
            throw new IllegalStateException("a table holds at most about two billion entries");
        }
        if (depth > Directory.depth(table)) {
            Directory.deepen(allocator, table);
        }
        int count = Segment.copyCells(segment, cells, 0);
        int middle = 0;
        while (middle < count && Cell.tag(cells[middle]) < 1 << (Cell.TAG_BITS - 1)) {
            middle++;
        }
        touchEntries(count);
        retag(0, middle, depth);
        retag(middle, count, depth);
        Segment.free(allocator, segment);
        long span = Directory.span(depth);
        Directory.assign(table, hash & ~span, Segment.build(allocator, cells, 0, middle, depth));
        Directory.assign(table, hash | span, Segment.build(allocator, cells, middle, count, depth));
    }

    /** Prefetches the entries, with independent loads whose cache misses overlap. */
    private void touchEntries(int count) {
        long sum = 0;
        for (int i = 0; i < count; i++) {
            sum += Memory.touch(Cell.address(cells[i]), TYPICAL_KEY_END);
        }
        cells[count] = sum;
    }

    /**
     * Computes the tags for a greater depth and sorts again, because the added bit can reorder cells whose old tags
     * were equal.
     */
    private void retag(int from, int to, int depth) {
        for (int i = from; i < to; i++) {
            cells[i] = Cell.withTag(cells[i], Cell.tagOf(Entry.hash(Cell.address(cells[i])), depth));
        }
        for (int i = from + 1; i < to; i++) {
            long cell = cells[i];
            int place = i;
            for (; place > from && Cell.tag(cells[place - 1]) > Cell.tag(cell); place--) {
                cells[place] = cells[place - 1];
            }
            cells[place] = cell;
        }
    }

    private boolean tryMerge(long table, long hash, long segment) {
        int depth = Segment.depth(segment);
        long lower = Directory.segmentFor(table, hash & ~Directory.span(depth));
        long upper = Directory.segmentFor(table, hash | Directory.span(depth));
        if (Segment.depth(lower) != Segment.depth(upper)
                || Segment.count(lower) + Segment.count(upper) >= MERGE_ENTRIES) {
            return false;
        }
        int middle = Segment.copyCells(lower, cells, 0);
        int count = Segment.copyCells(upper, cells, middle);
        for (int i = 0; i < count; i++) {
            int topBit = i < middle ? 0 : 1 << (Cell.TAG_BITS - 1);
            cells[i] = Cell.withTag(cells[i], topBit | Cell.tag(cells[i]) >>> 1);
        }
        Segment.free(allocator, lower);
        Segment.free(allocator, upper);
        Directory.assign(table, hash, Segment.build(allocator, cells, 0, count, depth - 1));
        if (depth == Directory.depth(table)) {
            Directory.flatten(allocator, table);
        }
        return true;
    }
}
