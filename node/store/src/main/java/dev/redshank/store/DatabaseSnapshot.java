package dev.redshank.store;

import dev.redshank.memory.LongStack;
import dev.redshank.store.table.Entry;
import java.util.function.Consumer;

/** A snapshot's walk over one database. Keys ahead of its cursor are saved before they change, and marked as saved. */
final class DatabaseSnapshot {
    private static final int KEYS_PER_STEP = 16;

    private final KeyTables tables;
    private final Consumer<Value> sink;
    private final Value visited;
    private final LongStack found = new LongStack();
    private long cursor;

    DatabaseSnapshot(OffHeapStorage storage, KeyTables tables, Consumer<Value> sink) {
        this.tables = tables;
        this.sink = sink;
        this.visited = new Value(storage);
        tables.captureBy(this);
    }

    boolean hasYetToReach(long place) {
        return place >= cursor;
    }

    void beforeWrite(Value value) {
        if (hasYetToReach(value.place()) && !Entry.has(value.entry(), Entry.CAPTURED)) {
            Entry.set(value.entry(), Entry.CAPTURED, true);
            sink.accept(visited.bind(tables, value.entry()));
        }
    }

    /** Saves the next few keys, and returns whether more are left. */
    boolean step() {
        found.clear();
        cursor = tables.scanWithHidden(cursor, tables.end(), KEYS_PER_STEP, found);
        Prefetcher.touch(found);
        for (int i = 0; i < found.size(); i++) {
            long entry = found.get(i);
            if (Entry.has(entry, Entry.CAPTURED)) {
                Entry.set(entry, Entry.CAPTURED, false);
            } else {
                sink.accept(visited.bind(tables, entry));
            }
        }
        if (cursor < tables.end()) {
            return true;
        }
        tables.captureBy(null);
        return false;
    }
}
