package dev.redshank.store;

import dev.redshank.memory.Slice;
import dev.redshank.store.table.Entries;
import dev.redshank.store.table.Entry;
import dev.redshank.store.table.HashTable;

/** A set of names off the heap, which a snapshot keeps aside. It takes no memory while it is empty. */
public final class NameSet implements AutoCloseable {
    private final OffHeapStorage storage;
    private long table;

    public NameSet(OffHeapStorage storage) {
        this.storage = storage;
    }

    public boolean isEmpty() {
        return table == 0;
    }

    public boolean contains(Slice name) {
        return table != 0 && HashTable.find(table, name) != 0;
    }

    /** Adds a name, and returns whether it is new. */
    public boolean add(Slice name) {
        if (contains(name)) {
            return false;
        }
        if (table == 0) {
            table = storage.diskQueues().allocate(HashTable.BYTES);
            HashTable.initialise(table);
        }
        storage.diskQueueTables().insert(table, name.hash(), entries().create(name, Entry.NO_EXPIRY, 0));
        return true;
    }

    /** Frees some of the names, and returns whether more are left. Afterwards the set may only be freed further. */
    public boolean releaseStep() {
        if (table != 0 && storage.diskQueueTables().releaseStep(table, entries()::free)) {
            storage.diskQueues().free(table, HashTable.BYTES);
            table = 0;
        }
        return table != 0;
    }

    @Override
    public void close() {
        while (releaseStep()) {}
    }

    private Entries entries() {
        return new Entries(storage.diskQueues());
    }
}
