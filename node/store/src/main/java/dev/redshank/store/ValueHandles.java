package dev.redshank.store;

import java.util.ArrayList;
import java.util.List;

/** The {@link Value}s of the commands that are running. They are reused, so that a lookup allocates nothing. */
final class ValueHandles {
    private static final int KEPT = 256;
    private static final int SHARED_WINDOW = 8;

    private final OffHeapStorage storage;
    private final Reclaimer reclaimer;
    private final List<Value> values = new ArrayList<>();
    private int live;

    ValueHandles(OffHeapStorage storage, Reclaimer reclaimer) {
        this.storage = storage;
        this.reclaimer = reclaimer;
    }

    /** A command that names one key twice gets one handle, so that a change through either is seen by both. */
    Value existing(KeyTables tables, long entry, long place) {
        for (int i = live - 1; i >= Math.max(0, live - SHARED_WINDOW); i--) {
            if (values.get(i).entry() == entry) {
                return values.get(i).bind(tables, entry, place);
            }
        }
        return next().bind(tables, entry, place);
    }

    Value next() {
        if (live == values.size()) {
            values.add(new Value(storage));
        }
        return values.get(live++);
    }

    int mark() {
        return live;
    }

    /**
     * Releases the handles taken since the mark. A value that was built and never installed is freed, so an error leaks
     * nothing.
     */
    void releaseTo(int mark) {
        while (live > mark) {
            Value value = values.get(--live);
            if (value.isDetached()) {
                reclaimer.release(value.entry(), true);
            }
        }
        if (live == 0 && values.size() > KEPT) {
            values.subList(KEPT, values.size()).clear();
        }
    }
}
