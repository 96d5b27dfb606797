package dev.redshank.store;

import dev.redshank.memory.LongStack;
import dev.redshank.memory.Mover;
import dev.redshank.store.table.HashTable;

/** Walks a value whose payload starts with an {@link ElementTable}. */
public final class TableWalk implements StructureWalk {
    private static final int ENTRIES_PER_STEP = 64;

    /** Offers an entry for moving, and updates whatever points at it. */
    @FunctionalInterface
    public interface EntryMover {
        void move(long table, long entry);
    }

    private final Mover mover;
    private final EntryMover entries;
    private final LongStack found = new LongStack();
    private long cursor;

    public TableWalk(Mover mover, EntryMover entries) {
        this.mover = mover;
        this.entries = entries;
    }

    @Override
    public boolean step(long payload) {
        found.clear();
        cursor = HashTable.compactAndScan(payload, cursor, ENTRIES_PER_STEP, mover, found);
        Prefetcher.touch(found);
        for (int i = 0; i < found.size(); i++) {
            entries.move(payload, found.get(i));
        }
        return cursor != HashTable.END;
    }
}
