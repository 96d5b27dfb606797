package dev.redshank.store;

import dev.redshank.memory.Slice;

/** Hears of the writes to one slot while they happen. It must not touch the keyspace. */
public interface SlotWatcher {
    /** The key has just been added, or may be about to change. */
    void touched(Slice key);

    /** The key loses its value as a whole: it is deleted, renamed or overwritten. */
    void replaced(Slice key);
}
