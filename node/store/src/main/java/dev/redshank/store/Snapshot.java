package dev.redshank.store;

import java.util.ArrayDeque;
import java.util.Queue;

/**
 * Hands every key to a sink exactly once, as it was when the snapshot began, while writes go on. It needs no fork: see
 * {@link DatabaseSnapshot}. Only one runs at a time, and each must be stepped to its end, which clears the marks that
 * it left.
 */
public final class Snapshot {
    /** Receives keys in no particular order, from {@link #step} or from within a write. It must not change them. */
    @FunctionalInterface
    public interface Sink {
        void save(int database, Value value);
    }

    private final Keyspace keyspace;
    private final Queue<DatabaseSnapshot> unfinished = new ArrayDeque<>();
    private Sink sink;

    public Snapshot(Keyspace keyspace, Sink firstSink) {
        this.keyspace = keyspace;
        this.sink = firstSink;
        for (Database database : keyspace.databases()) {
            if (database.tables().isCaptured()) {
                throw new IllegalStateException("another snapshot is running");
            }
            if (database.tables().keys() > 0) {
                unfinished.add(new DatabaseSnapshot(
                        keyspace.storage(), database.tables(), value -> sink.save(database.index(), value)));
            }
        }
    }

    /** Saves the next few keys, and returns whether more are left. */
    public boolean step() {
        if (!unfinished.isEmpty() && !unfinished.element().step()) {
            unfinished.remove();
            keyspace.reclaimer().wake();
        }
        return !unfinished.isEmpty();
    }

    /** Makes the remaining steps save nothing. They must still be run, to clear the marks. */
    public void abandon() {
        sink = (_, _) -> {};
    }
}
