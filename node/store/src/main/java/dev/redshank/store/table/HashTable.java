package dev.redshank.store.table;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.KeyHash;
import dev.redshank.memory.LongStack;
import dev.redshank.memory.Memory;
import dev.redshank.memory.Mover;
import dev.redshank.memory.Slice;
import java.util.function.LongConsumer;
import java.util.random.RandomGenerator;

/**
 * Operations on off-heap tables of {@link Entry entries}. A table is {@link #BYTES} bytes wherever its owner keeps them.
 * All zero is an empty table, and nothing points back at those bytes, so they may be moved.
 *
 * <pre>
 * 0 directory | 8 entries | 12 entries that can expire
 * </pre>
 *
 * Entries are kept in hash order. A cursor is a hash value, so a scan returns each entry that stays in the table exactly
 * once, however the table is resized meanwhile.
 */
public final class HashTable {
    public static final int BYTES = 16;

    /** The cursor after the last entry. */
    public static final long END = 1L << KeyHash.BITS;

    private static final int COUNT = 8;
    private static final int TIMED = 12;

    private final Allocator allocator;
    private final Resizer resizer;

    public HashTable(Allocator allocator) {
        this.allocator = allocator;
        this.resizer = new Resizer(allocator);
    }

    public static void initialise(long table) {
        Memory.putLong(table, 0);
        Memory.putLong(table + COUNT, 0);
    }

    public static int size(long table) {
        return Memory.getInt(table + COUNT);
    }

    /** How many of the table's entries can expire, as of their last insert or replace. */
    public static int timedCount(long table) {
        return Memory.getInt(table + TIMED);
    }

    /** The entry with this key, or 0. */
    public static long find(long table, Slice key) {
        long segment = Directory.segmentFor(table, key.hash());
        if (segment == 0) {
            return 0;
        }
        int tag = Cell.tagOf(key.hash(), Segment.depth(segment));
        for (long place = Segment.seek(segment, tag); ; place += Long.BYTES) {
            long cell = Memory.getLong(place);
            if (cell == 0 || Cell.tag(cell) != tag) {
                return 0;
            }
            if (Entry.hasKey(Cell.address(cell), key)) {
                return Cell.address(cell);
            }
        }
    }

    /** Whether this address is one of the table's entries. The address may be stale, so it is not read. */
    public static boolean holds(long table, long hash, long entry) {
        long segment = Directory.segmentFor(table, hash);
        return segment != 0 && locate(segment, hash, entry) != 0;
    }

    /** Adds an entry whose key the table does not hold. */
    public void insert(long table, long hash, long entry) {
        insert(table, hash, entry, 0);
    }

    /**
     * Adds an entry. A table that expects many entries splits early, while it has few to hash again. A wrong
     * expectation is harmless.
     */
    public void insert(long table, long hash, long entry, long expectedEntries) {
        long segment = Directory.segmentFor(table, hash);
        while (segment == 0 || !Segment.tryInsert(segment, Cell.of(Cell.tagOf(hash, Segment.depth(segment)), entry))) {
            resizer.grow(table, hash, expectedEntries);
            segment = Directory.segmentFor(table, hash);
        }
        adjust(table, 1, Entry.isTimed(entry) ? 1 : 0);
    }

    /** Records that an entry moved, or that it gained or lost an expiry. The old address is not read. */
    public static void replace(long table, long hash, long oldEntry, long newEntry) {
        long segment = Directory.segmentFor(table, hash);
        long place = locateOrThrow(segment, hash, oldEntry);
        long old = Memory.getLong(place);
        long cell = Cell.of(Cell.tag(old), newEntry);
        Memory.putLong(place, cell);
        int timedChange = Cell.timed(cell) - Cell.timed(old);
        if (timedChange != 0) {
            Segment.adjust(segment, 0, timedChange);
            adjust(table, 0, timedChange);
        }
    }

    /** Takes an entry out without freeing it. A table that becomes empty holds no memory. */
    public void remove(long table, long hash, long entry) {
        long segment = Directory.segmentFor(table, hash);
        long place = locateOrThrow(segment, hash, entry);
        adjust(table, -1, -Cell.timed(Memory.getLong(place)));
        Segment.removeAt(segment, place);
        resizer.shrink(table, hash);
    }

    /**
     * Adds about {@code wanted} entries from the cursor on, and returns the next cursor, or {@link #END}. It reads one
     * segment at most, so it may add fewer, or none.
     */
    public static long scan(long table, long cursor, int wanted, boolean timedOnly, LongStack found) {
        long segment = Directory.segmentFor(table, cursor);
        if (segment == 0) {
            return END;
        }
        int depth = Segment.depth(segment);
        long first = cursor & -Directory.span(depth);
        int shift = Cell.MAX_DEPTH - depth;
        int cursorTag = Cell.tagOf(cursor, depth);
        // After a merge the cursor can lie inside one tag's range. Only the full hash then tells whether an entry is
        // before it.
        boolean insideTag = (cursor & ((1L << shift) - 1)) != 0;
        boolean skipAll = timedOnly && Segment.timedCount(segment) == 0;
        long end = skipAll ? 0 : Segment.cellAt(segment, Segment.cells(segment));
        int added = 0;
        int lastTag = cursorTag;
        for (long place = Segment.seek(segment, cursorTag); place < end; place += Long.BYTES) {
            long cell = Memory.getLong(place);
            if (cell == 0 || (timedOnly && Cell.timed(cell) == 0)) {
                continue;
            }
            int tag = Cell.tag(cell);
            if (added >= wanted && tag != lastTag) {
                return first + ((long) tag << shift);
            }
            if (!insideTag || tag != cursorTag || Entry.hash(Cell.address(cell)) >= cursor) {
                found.push(Cell.address(cell));
                added++;
                lastTag = tag;
            }
        }
        return first + Directory.span(depth);
    }

    /** Picks an entry, each as likely as the others. The table must not be empty. */
    public static long random(long table, RandomGenerator random) {
        int tableDepth = Directory.depth(table);
        while (true) {
            long hash = random.nextLong(END) & -Directory.span(tableDepth);
            long segment = Directory.segmentFor(table, hash);
            // Each segment counts once, at its first place in the directory, and as if all were the same size.
            boolean firstPlace = hash % Directory.span(Segment.depth(segment)) == 0;
            int index = random.nextInt(tableDepth == 0 ? Segment.cells(segment) : Segment.MAX_CELLS);
            long cell =
                    firstPlace && index < Segment.cells(segment) ? Memory.getLong(Segment.cellAt(segment, index)) : 0;
            if (cell != 0) {
                return Cell.address(cell);
            }
        }
    }

    /**
     * Frees one segment, hands its entries to the disposer, and returns whether the table is now empty. A table that is
     * partly freed must not be used for anything else.
     */
    public boolean releaseStep(long table, LongConsumer disposer) {
        if (Memory.getLong(table) == 0) {
            return true;
        }
        // A negative word in place of the counts is the cursor of a release that has begun.
        long cursor = ~Math.min(Memory.getLong(table + COUNT), -1);
        long segment = Directory.segmentFor(table, cursor);
        for (int i = Segment.cells(segment) - 1; i >= 0; i--) {
            long cell = Memory.getLong(Segment.cellAt(segment, i));
            if (cell != 0) {
                disposer.accept(Cell.address(cell));
            }
        }
        Segment.free(allocator, segment);
        cursor += Directory.span(Segment.depth(segment));
        if (cursor != END) {
            Memory.putLong(table + COUNT, ~cursor);
            return false;
        }
        Directory.free(allocator, table);
        initialise(table);
        return true;
    }

    /**
     * Offers the segment at a cursor for compaction, with the directory at cursor 0. Returns the next segment's cursor.
     */
    public static long compactSegment(long table, long cursor, Mover mover) {
        if (size(table) == 0) {
            return END;
        }
        if (cursor == 0) {
            Directory.compact(table, mover);
        }
        long segment = Directory.segmentFor(table, cursor);
        long moved = Cell.withAddress(segment, mover.offer(Cell.address(segment), Segment.bytes(segment)));
        if (moved != segment) {
            Directory.assign(table, cursor, moved);
        }
        return (cursor | (Directory.span(Segment.depth(segment)) - 1)) + 1;
    }

    /** As {@link #scan}, and it offers each segment for compaction as the cursor enters it. */
    public static long compactAndScan(long table, long cursor, int wanted, Mover mover, LongStack found) {
        if (cursor % Directory.span(Segment.depth(Directory.segmentFor(table, cursor))) == 0) {
            compactSegment(table, cursor, mover);
        }
        return scan(table, cursor, wanted, false, found);
    }

    /** Offers one of the table's entries and its payload for compaction, and returns the entry's address. */
    public static long compactEntry(long table, long entry, Mover mover) {
        if (Entry.has(entry, Entry.EXTERNAL)) {
            mover.offerAt(Entry.inlineAddress(entry), Entry.externalCapacity(entry));
        }
        long moved = mover.offer(entry, Entry.bytes(entry));
        if (moved != entry) {
            replace(table, Entry.hash(moved), entry, moved);
        }
        return moved;
    }

    /** The memory that the table takes without its entries. */
    public static long overheadBytes(long table) {
        long bytes = Directory.bytes(table);
        for (long hash = 0; hash != END && size(table) > 0; ) {
            long segment = Directory.segmentFor(table, hash);
            bytes += Segment.bytes(segment);
            hash += Directory.span(Segment.depth(segment));
        }
        return bytes;
    }

    /** The address of the cell where a search for this hash starts, or 0. For prefetching. */
    public static long homeCell(long table, long hash) {
        long segment = Directory.segmentFor(table, hash);
        return segment == 0 ? 0 : Segment.homeOf(segment, Cell.tagOf(hash, Segment.depth(segment)));
    }

    /** The address of the counts that an insert of this hash would change, or 0. For prefetching. */
    public static long segmentHeader(long table, long hash) {
        return Cell.address(Directory.segmentFor(table, hash));
    }

    /** The entry that a search for this hash would read first, or 0. For prefetching. */
    public static long likelyEntry(long table, long hash) {
        long segment = Directory.segmentFor(table, hash);
        if (segment == 0) {
            return 0;
        }
        int tag = Cell.tagOf(hash, Segment.depth(segment));
        long cell = Memory.getLong(Segment.seek(segment, tag));
        return Cell.tag(cell) == tag ? Cell.address(cell) : 0;
    }

    private static long locate(long segment, long hash, long entry) {
        int tag = Cell.tagOf(hash, Segment.depth(segment));
        for (long place = Segment.seek(segment, tag); ; place += Long.BYTES) {
            long cell = Memory.getLong(place);
            if (cell == 0 || Cell.tag(cell) != tag) {
                return 0;
            }
            if (Cell.address(cell) == entry) {
                return place;
            }
        }
    }

    private static long locateOrThrow(long segment, long hash, long entry) {
        long place = segment == 0 ? 0 : locate(segment, hash, entry);
        if (place == 0) {
            throw new IllegalStateException("the entry is not in the table; was a stale Value used?");
        }
        return place;
    }

    private static void adjust(long table, int entries, int timedEntries) {
        Memory.putInt(table + COUNT, size(table) + entries);
        Memory.putInt(table + TIMED, timedCount(table) + timedEntries);
    }
}
