package dev.redshank.store;

import dev.redshank.memory.HashSlot;
import dev.redshank.memory.KeyHash;
import dev.redshank.memory.LongStack;
import dev.redshank.memory.Memory;
import dev.redshank.memory.Slice;
import dev.redshank.store.table.Entry;
import dev.redshank.store.table.HashTable;
import java.util.BitSet;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The keys of one database: a table per slot in cluster mode, otherwise one table. A flush or swap moves this object as
 * a whole, so a snapshot that holds it is not disturbed.
 */
final class KeyTables {
    private static final long HASH_MASK = HashTable.END - 1;

    private final OffHeapStorage storage;
    private final int tableCount;
    private final long tables;
    private long keys;
    private long expiringKeys;
    private long keysWithExpiringFields;
    private int releasedTables;
    private @Nullable DatabaseSnapshot capture;
    private @Nullable HiddenSlots hidden;
    private @Nullable SlotWatcher @Nullable [] watchers;
    private int watchedSlots;

    KeyTables(OffHeapStorage storage, boolean perSlot) {
        this.storage = storage;
        this.tableCount = perSlot ? HashSlot.COUNT : 1;
        this.tables = storage.allocator().allocate(bytes());
        Memory.fill(tables, bytes(), 0);
    }

    long keys() {
        return keys;
    }

    long visibleKeys() {
        return hidden == null ? keys : keys - hidden.keys(this);
    }

    /**
     * The number of visible keys that expire. It may be too low, but never too high, while hidden keys have expiring
     * fields.
     */
    long visibleExpiringKeys() {
        return hidden == null ? expiringKeys : Math.max(0, expiringKeys - hidden.timedKeys(this));
    }

    void hide(BitSet slots) {
        hidden = slots.isEmpty() ? null : new HiddenSlots(slots);
    }

    boolean isHidden(int slot) {
        return hidden != null && hidden.contains(slot);
    }

    boolean isHidden(Slice key) {
        return hidden != null && hidden.contains(key.slot());
    }

    void watch(int slot, @Nullable SlotWatcher watcher) {
        @Nullable SlotWatcher[] all = watchers == null ? new SlotWatcher[tableCount] : watchers;
        watchedSlots += (watcher == null ? 0 : 1) - (all[slot] == null ? 0 : 1);
        all[slot] = watcher;
        watchers = watchedSlots == 0 ? null : all;
    }

    @Nullable
    SlotWatcher watcherOf(Value value) {
        return watchers == null ? null : watchers[slotAt(value.place())];
    }

    long keysWithExpiringFields() {
        return keysWithExpiringFields;
    }

    int keysInSlot(int slot) {
        return HashTable.size(tableAt(startOf(Objects.checkIndex(slot, tableCount))));
    }

    /** A key's place, which is its position in scan order: its slot, then its hash. Cursors are places too. */
    long placeOf(Slice key) {
        return tableCount == 1 ? key.hash() : startOf(key.slot()) | key.hash();
    }

    static long startOf(int slot) {
        return (long) slot << KeyHash.BITS;
    }

    static int slotAt(long place) {
        return (int) (place >>> KeyHash.BITS);
    }

    static long hashAt(long place) {
        return place & HASH_MASK;
    }

    long tableAt(long place) {
        return tables + (place >>> KeyHash.BITS) * HashTable.BYTES;
    }

    /** The cursor after the last key. */
    long end() {
        return startOf(tableCount);
    }

    void insert(long place, long entry) {
        insert(place, entry, 0);
    }

    void insert(long place, long entry, long expectedKeys) {
        Entry.set(entry, Entry.CAPTURED, capture != null && capture.hasYetToReach(place));
        storage.tables().insert(tableAt(place), hashAt(place), entry, tableCount == 1 ? expectedKeys : 0);
        count(entry, 1);
        onChange(place);
        SlotWatcher watcher = watchers == null ? null : watchers[slotAt(place)];
        if (watcher != null) {
            watcher.touched(Entry.key(entry, new Slice()));
        }
    }

    void replace(long place, long oldEntry, long newEntry) {
        HashTable.replace(tableAt(place), hashAt(place), oldEntry, newEntry);
        onChange(place);
    }

    void remove(long place, long entry) {
        storage.tables().remove(tableAt(place), hashAt(place), entry);
        count(entry, -1);
        onChange(place);
    }

    private void onChange(long place) {
        if (hidden != null) {
            hidden.onChange(slotAt(place));
        }
    }

    void count(long entry, int sign) {
        keys += sign;
        if (Entry.isTimed(entry)) {
            expiringKeys += Entry.expiresAt(entry) == Entry.NO_EXPIRY ? 0 : sign;
            keysWithExpiringFields += Entry.has(entry, Entry.EXPIRING_FIELDS) ? sign : 0;
        }
    }

    /** As {@link HashTable#scan}, in the first visible table from the cursor on that has such entries. */
    long scan(long cursor, long limit, int wanted, boolean timedOnly, LongStack found) {
        return scan(cursor, limit, wanted, timedOnly, false, found);
    }

    long scanWithHidden(long cursor, long limit, int wanted, LongStack found) {
        return scan(cursor, limit, wanted, false, true, found);
    }

    private long scan(long cursor, long limit, int wanted, boolean timedOnly, boolean withHidden, LongStack found) {
        for (long at = cursor; at < limit; at = (at | HASH_MASK) + 1) {
            long table = tableAt(at);
            if ((timedOnly ? HashTable.timedCount(table) : HashTable.size(table)) > 0
                    && (withHidden || !isHidden(slotAt(at)))) {
                return (at & ~HASH_MASK) + HashTable.scan(table, hashAt(at), wanted, timedOnly, found);
            }
        }
        return limit;
    }

    /** Picks a visible entry, each as likely as the others. There must be at least one. */
    long random() {
        int slot = -1;
        for (long rank = storage.random().nextLong(visibleKeys());
                rank >= 0;
                rank -= isHidden(slot) ? 0 : keysInSlot(slot)) {
            slot++;
        }
        return HashTable.random(tableAt(startOf(slot)), storage.random());
    }

    long overheadBytes() {
        long bytes = bytes();
        for (int slot = 0; slot < tableCount; slot++) {
            bytes += HashTable.overheadBytes(tableAt(startOf(slot)));
        }
        return bytes;
    }

    void captureBy(@Nullable DatabaseSnapshot newCapture) {
        capture = newCapture;
    }

    boolean isCaptured() {
        return capture != null;
    }

    void beforeWrite(Value value) {
        if (capture != null) {
            capture.beforeWrite(value);
        }
        SlotWatcher watcher = watcherOf(value);
        if (watcher != null) {
            watcher.touched(value.key());
        }
    }

    void beforeReplace(Value value) {
        SlotWatcher watcher = watcherOf(value);
        if (watcher != null) {
            watcher.replaced(value.key());
        }
    }

    /** Frees one segment of the tables, hands its entries to the disposer, and returns whether nothing is left. */
    boolean releaseStep(LongConsumer disposer) {
        while (releasedTables < tableCount && Memory.getLong(tableAt(startOf(releasedTables))) == 0) {
            releasedTables++;
        }
        if (releasedTables == tableCount) {
            storage.allocator().free(tables, bytes());
            return true;
        }
        storage.tables().releaseStep(tableAt(startOf(releasedTables)), disposer);
        return false;
    }

    private long bytes() {
        return (long) tableCount * HashTable.BYTES;
    }
}
