package dev.redshank.store;

import dev.redshank.memory.LongStack;
import dev.redshank.platform.Loop;
import dev.redshank.store.table.Entry;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Frees large values and flushed databases in steps, so that deleting them stalls no client. Redis calls this lazy
 * freeing.
 */
public final class Reclaimer {
    private static final int QUICK_BYTES = 1024 * 1024;

    private final OffHeapStorage storage;
    private final Consumer<Loop.Job> scheduler;
    private final LongStack entries = new LongStack();

    /**
     * The large values of a flushed database. One step over its tables meets thousands of keys, so it leaves these to
     * later steps.
     */
    private final LongStack flushed = new LongStack();

    private final List<KeyTables> databases = new ArrayList<>();
    private boolean scheduled;
    private long freedLazily;

    Reclaimer(OffHeapStorage storage, Consumer<Loop.Job> scheduler) {
        this.storage = storage;
        this.scheduler = scheduler;
    }

    /** The number of values and keys that are waiting to be freed. */
    public long pending() {
        return entries.size() + databases.stream().mapToLong(KeyTables::keys).sum();
    }

    public long freedLazily() {
        return freedLazily;
    }

    public void resetStatistics() {
        freedLazily = 0;
    }

    /** Frees a little, and returns false if there was nothing that it could free. */
    public boolean step() {
        if (!entries.isEmpty()) {
            long entry = entries.pop();
            if (releaseStep(entry)) {
                freedLazily++;
            } else {
                entries.push(entry);
            }
            return true;
        }
        if (!flushed.isEmpty()) {
            long entry = flushed.pop();
            if (!releaseStep(entry)) {
                flushed.push(entry);
            }
            return true;
        }
        for (int i = 0; i < databases.size(); i++) {
            if (!databases.get(i).isCaptured()) {
                if (databases.get(i).releaseStep(this::releaseFlushed)) {
                    freedLazily += databases.remove(i).keys();
                }
                return true;
            }
        }
        return false;
    }

    /** Frees everything that no snapshot still needs. */
    public void drain() {
        while (step()) {}
    }

    void release(long entry, boolean lazily) {
        if (storage.pins().retain(entry, this)) {
            return;
        }
        while (!releaseStep(entry)) {
            if (lazily) {
                entries.push(entry);
                wake();
                return;
            }
            storage.progress().report();
        }
    }

    void release(KeyTables tables, boolean lazily) {
        if (tables.isCaptured() || (lazily && tables.keys() > 0)) {
            databases.add(tables);
            wake();
        } else {
            while (!tables.releaseStep(entry -> release(entry, false))) {}
        }
    }

    void wake() {
        if (!scheduled) {
            scheduled = true;
            scheduler.accept(() -> {
                scheduled = step();
                return scheduled;
            });
        }
    }

    static boolean isSlowToFree(long entry) {
        return Entry.has(entry, Entry.STRUCTURED) || Entry.payloadLength(entry) > QUICK_BYTES;
    }

    private void releaseFlushed(long entry) {
        if (storage.pins().retain(entry, this)) {
            return;
        }
        if (isSlowToFree(entry)) {
            flushed.push(entry);
        } else {
            storage.entries().free(entry);
        }
    }

    private boolean releaseStep(long entry) {
        storage.progress().step();
        if (Entry.has(entry, Entry.STRUCTURED)
                && !storage.types().of(entry).representation().releaseStep(storage, Entry.payloadAddress(entry))) {
            return false;
        }
        if (storage.entries().freeEnd(entry)) {
            return false;
        }
        storage.entries().free(entry);
        return true;
    }
}
