package dev.redshank.store;

import dev.redshank.memory.LongStack;
import dev.redshank.memory.Slice;
import java.util.function.Consumer;

/** A walk over the keys of one slot, hidden and expired ones included. Writes may come between its steps. */
public final class SlotCursor {
    private final Database database;
    private final Value value;
    private final LongStack found = new LongStack();
    private long cursor;
    private long end;

    public SlotCursor(Database database) {
        this.database = database;
        this.value = new Value(database.keyspace().storage());
    }

    public void start(int slot) {
        cursor = KeyTables.startOf(slot);
        end = KeyTables.startOf(slot + 1);
    }

    /** Whether the walk has passed this key, which must belong to the slot. */
    public boolean hasPassed(Slice key) {
        return database.tables().placeOf(key) < cursor;
    }

    public boolean isAtEnd() {
        return cursor >= end;
    }

    /** Visits about this many keys. The visitor may delete the key that it is given, and no other. */
    public void step(int keys, Consumer<Value> visitor) {
        KeyTables tables = database.tables();
        found.clear();
        cursor = tables.scanWithHidden(cursor, end, keys, found);
        Prefetcher.touch(found);
        for (int i = 0; i < found.size(); i++) {
            visitor.accept(value.bind(tables, found.get(i)));
        }
    }
}
