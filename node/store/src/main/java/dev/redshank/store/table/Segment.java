package dev.redshank.store.table;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Memory;

/**
 * A run of cells in the order of their tags, each at or after its home, which is proportional to its tag. The order
 * lets a search stop early, a resize go without touching keys, and a cursor be a plain hash value.
 *
 * <p>A segment is named by one word (homes, depth, address), so a lookup reads no header. Its memory is
 *
 * <pre>
 * 0 entries | 2 entries that can expire | 4 cells | 8 the cells, of which the last is always empty
 * </pre>
 */
final class Segment {
    static final int MAX_ENTRIES = 2048;

    /** An upper bound on a segment's cells: its homes, and room for all of its entries after the last home. */
    static final int MAX_CELLS = 3 * MAX_ENTRIES;

    private static final int LINEAR_STEPS = 16;

    private static final int COUNT = 0;
    private static final int TIMED = 2;
    private static final int CELLS = 4;
    private static final int HEADER_BYTES = 8;
    private static final int HOMES_SHIFT = Cell.ADDRESS_BITS + 5;

    private Segment() {}

    /** Builds a segment that is up to 3/4 full from these sorted cells. It takes inserts until it is 7/8 full. */
    static long build(Allocator allocator, long[] sorted, int from, int to, int depth) {
        int wanted = (to - from) * 4 / 3 + 3;
        int spill = Math.min(2 + wanted / 32, 16);
        int homes = cellsThatFit(wanted + spill) - spill;
        int end = 0;
        for (int i = from; i < to; i++) {
            end = Math.max(end, home(Cell.tag(sorted[i]), homes)) + 1;
        }
        int cells = cellsThatFit(Math.max(homes + spill, end + 2));
        long address = allocator.allocate(bytesFor(cells));
        Memory.fill(address, bytesFor(cells), 0);
        long segment = (long) homes << HOMES_SHIFT | (long) depth << Cell.ADDRESS_BITS | address >>> 3;
        int timed = 0;
        long next = 0;
        for (int i = from; i < to; i++) {
            long place = Math.max(next, homeOf(segment, Cell.tag(sorted[i])));
            Memory.putLong(place, sorted[i]);
            timed += Cell.timed(sorted[i]);
            next = place + Long.BYTES;
        }
        Memory.putShort(address + CELLS, cells);
        adjust(segment, to - from, timed);
        return segment;
    }

    static void free(Allocator allocator, long segment) {
        allocator.free(Cell.address(segment), bytes(segment));
    }

    static long bytes(long segment) {
        return bytesFor(cells(segment));
    }

    /** The number of home positions. It is zero only in a word that names no segment. */
    static int homes(long segment) {
        return (int) (segment >>> HOMES_SHIFT);
    }

    /** How many leading bits of hash the segment's entries share. */
    static int depth(long segment) {
        return (int) (segment >>> Cell.ADDRESS_BITS) & 31;
    }

    static int count(long segment) {
        return Memory.getUnsignedShort(Cell.address(segment) + COUNT);
    }

    static int timedCount(long segment) {
        return Memory.getUnsignedShort(Cell.address(segment) + TIMED);
    }

    static int cells(long segment) {
        return Memory.getUnsignedShort(Cell.address(segment) + CELLS);
    }

    static long cellAt(long segment, int index) {
        return Cell.address(segment) + HEADER_BYTES + (long) index * Long.BYTES;
    }

    static long homeOf(long segment, int tag) {
        return cellAt(segment, home(tag, homes(segment)));
    }

    /** The address of the first cell that is empty or has at least this tag. */
    static long seek(long segment, int tag) {
        long place = homeOf(segment, tag);
        for (int steps = 0; precedes(place, tag); place += Long.BYTES) {
            if (++steps == LINEAR_STEPS) {
                return bisect(segment, place, tag);
            }
        }
        return place;
    }

    /**
     * Searches a long run of cells by bisection. Entries that arrive in hash order, as when a table is copied, form
     * such a run for a while.
     */
    private static long bisect(long segment, long preceding, int tag) {
        long low = preceding;
        long high = cellAt(segment, cells(segment) - 1);
        while (high - low > Long.BYTES) {
            long middle = low + (high - low) / (2 * Long.BYTES) * Long.BYTES;
            if (precedes(middle, tag)) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return high;
    }

    private static boolean precedes(long place, int tag) {
        long cell = Memory.getLong(place);
        return cell != 0 && Cell.tag(cell) < tag;
    }

    /** Inserts a cell, or returns false if the segment must be rebuilt first. */
    static boolean tryInsert(long segment, long cell) {
        if (count(segment) == MAX_ENTRIES || count(segment) * 8 >= homes(segment) * 7) {
            return false;
        }
        long place = seek(segment, Cell.tag(cell));
        long gap = place;
        while (Memory.getLong(gap) != 0) {
            gap += Long.BYTES;
        }
        if (gap == cellAt(segment, cells(segment) - 1)) {
            return false;
        }
        for (; gap > place; gap -= Long.BYTES) {
            Memory.putLong(gap, Memory.getLong(gap - Long.BYTES));
        }
        Memory.putLong(place, cell);
        adjust(segment, 1, Cell.timed(cell));
        return true;
    }

    static void removeAt(long segment, long place) {
        adjust(segment, -1, -Cell.timed(Memory.getLong(place)));
        long gap = place;
        long next = Memory.getLong(gap + Long.BYTES);
        while (next != 0 && homeOf(segment, Cell.tag(next)) <= gap) {
            Memory.putLong(gap, next);
            gap += Long.BYTES;
            next = Memory.getLong(gap + Long.BYTES);
        }
        Memory.putLong(gap, 0);
    }

    /** Copies the occupied cells, in order, and returns the index after the last. */
    static int copyCells(long segment, long[] target, int from) {
        int to = from;
        int cells = cells(segment);
        for (int i = 0; i < cells; i++) {
            long cell = Memory.getLong(cellAt(segment, i));
            target[to] = cell;
            to += cell == 0 ? 0 : 1;
        }
        return to;
    }

    static void adjust(long segment, int entries, int timedEntries) {
        Memory.putShort(Cell.address(segment) + COUNT, count(segment) + entries);
        Memory.putShort(Cell.address(segment) + TIMED, timedCount(segment) + timedEntries);
    }

    private static int home(int tag, int homes) {
        return (int) (((long) tag * homes) >>> Cell.TAG_BITS);
    }

    private static long bytesFor(int cells) {
        return HEADER_BYTES + (long) cells * Long.BYTES;
    }

    /** Rounds a number of cells up to as many as fit in the block that they need anyway. */
    private static int cellsThatFit(int cells) {
        return (int) (Allocator.footprint(bytesFor(cells)) - HEADER_BYTES) / Long.BYTES;
    }
}
