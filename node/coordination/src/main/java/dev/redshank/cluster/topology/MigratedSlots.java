package dev.redshank.cluster.topology;

import dev.redshank.common.slots.SlotSet;
import java.util.BitSet;

/**
 * The slots that this node has seen its shard give away. They are in nodes.conf, as {@code givenAway}, because a data
 * file can be older than the move, and only this list tells its stale keys from keys that exist nowhere else. Which of
 * the slots hold stale keys right now is not stored.
 */
public final class MigratedSlots {
    private final BitSet migrated = new BitSet();
    private final BitSet stale = new BitSet();
    private final BitSet loaded = new BitSet();
    private final BitSet added = new BitSet();
    private final Runnable onChange;

    MigratedSlots(Runnable onChange) {
        this.onChange = onChange;
    }

    public SlotSet all() {
        return SlotSet.copyOf(migrated);
    }

    public boolean contains(int slot) {
        return migrated.get(slot);
    }

    public void add(int slot) {
        if (!migrated.get(slot)) {
            migrated.set(slot);
            added.set(slot);
            onChange.run();
        }
    }

    public void addAll(SlotSet slots) {
        for (int slot : slots.toArray()) {
            add(slot);
        }
    }

    public void remove(int slot) {
        clearStale(slot);
        if (migrated.get(slot)) {
            migrated.clear(slot);
            onChange.run();
        }
    }

    public void clear() {
        for (int slot : migrated.stream().toArray()) {
            remove(slot);
        }
    }

    /** The slots whose keys on this node date from before the slot left. */
    public BitSet stale() {
        return (BitSet) stale.clone();
    }

    public boolean isStale(int slot) {
        return stale.get(slot);
    }

    /** Records that the slot has left, so that the keys that it has here now are stale. */
    public void markStale(int slot) {
        add(slot);
        stale.set(slot);
        loaded.clear(slot);
    }

    /** As {@link #markStale}, for keys that were loaded at start-up. */
    public void markLoaded(int slot) {
        markStale(slot);
        loaded.set(slot);
    }

    public void clearStale(int slot) {
        stale.clear(slot);
        loaded.clear(slot);
    }

    /**
     * Unmarks loaded keys once a primary's stream has changed the data, because they may now be newer than the file.
     */
    public void clearLoaded(SlotSet slots) {
        for (int slot : loaded.stream().filter(slots::contains).toArray()) {
            clearStale(slot);
        }
    }

    /** Adds the slots that have been given away since the last call. */
    public void drainAdded(BitSet into) {
        into.or(added);
        added.clear();
    }
}
