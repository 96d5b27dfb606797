package dev.redshank.store;

import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.table.Entry;
import dev.redshank.store.table.HashTable;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One numbered database. A command looks keys up here, changes their values, and then calls {@link #changed}. The
 * lookups differ in their side effects:
 *
 * <pre>
 *                        expires the key   counts a hit or miss   updates the access time
 * lookupNoEffects        no                no                     no
 * lookupNoTouchNoStats   yes               no                     no
 * lookupNoTouch          yes               yes                    no
 * lookupForRead          yes               yes                    yes
 * lookupForWrite         yes               no                     yes
 * </pre>
 */
public final class Database {
    public static final long NO_EXPIRY = Entry.NO_EXPIRY;

    private final Keyspace keyspace;
    private final int index;
    private KeyTables tables;
    private BitSet hiddenSlots = new BitSet();
    private Map<String, String> auxFields = Map.of();
    private Runnable onFlushed = () -> {};

    Database(Keyspace keyspace, int index, KeyTables tables) {
        this.keyspace = keyspace;
        this.index = index;
        this.tables = tables;
    }

    public Keyspace keyspace() {
        return keyspace;
    }

    public int index() {
        return index;
    }

    /** The number of keys, not counting those in hidden slots. */
    public long size() {
        return tables.visibleKeys();
    }

    public long expiringKeys() {
        return tables.visibleExpiringKeys();
    }

    public long keysWithExpiringFields() {
        return tables.keysWithExpiringFields();
    }

    /** The number of keys in a slot, even a hidden one. It works only in cluster mode. */
    public int keysInSlot(int slot) {
        return tables.keysInSlot(slot);
    }

    /** Sets the {@link HiddenSlots}. The caller must not change the bits afterwards. */
    public void hide(BitSet slots) {
        if (!slots.equals(hiddenSlots)) {
            hiddenSlots = slots;
            tables.hide(slots);
        }
    }

    public boolean isHidden(int slot) {
        return tables.isHidden(slot);
    }

    /** Sets or, with null, removes the slot's one watcher. A flush or swap removes all. */
    public void watch(int slot, @Nullable SlotWatcher watcher) {
        tables.watch(slot, watcher);
    }

    /** Sets what runs after each flush. */
    public void onFlushed(Runnable action) {
        onFlushed = action;
    }

    /** Short named texts about the keys, which snapshots store as RDB aux fields. Each change makes a new map. */
    public Map<String, String> auxFields() {
        return auxFields;
    }

    public void setAuxFields(Map<String, String> all) {
        auxFields = Collections.unmodifiableMap(new TreeMap<>(all));
    }

    /** The memory that the tables take, without the keys. It visits every segment. */
    public long overheadBytes() {
        return tables.overheadBytes();
    }

    /** A lookup with no side effect at all, which also finds a key whose time has passed. */
    public @Nullable Value lookupNoEffects(Slice key) {
        long place = tables.placeOf(key);
        long entry = HashTable.find(tables.tableAt(place), key);
        return entry == 0 ? null : keyspace.handles().existing(tables, entry, place);
    }

    /** A lookup that counts neither as a hit or miss nor as use of the key. */
    public @Nullable Value lookupNoTouchNoStats(Slice key) {
        Value value = lookupNoEffects(key);
        return value == null || expireIfDue(value) ? null : value;
    }

    /** A lookup that counts as a hit or miss but not as use of the key, as for TYPE and TTL. */
    public @Nullable Value lookupNoTouch(Slice key) {
        Value value = lookupNoTouchNoStats(key);
        if (value == null) {
            keyspace.statistics().misses++;
            notifyKeyspaceEvent(key, EventClass.MISS, "keymiss");
        } else {
            keyspace.statistics().hits++;
        }
        return value;
    }

    public @Nullable Value lookupForRead(Slice key) {
        Value value = lookupNoTouch(key);
        return keyspace.storage().settings().evictionPolicy.get().ignoresReads() ? value : touched(value);
    }

    /** Looks a key up for reading, and throws WRONGTYPE if it holds another type. */
    public @Nullable Value lookupForRead(Slice key, ValueType type) {
        return ofType(lookupForRead(key), type);
    }

    /** A lookup for a command that may change or delete the value. A running snapshot saves the value first. */
    public @Nullable Value lookupForWrite(Slice key) {
        Value value = lookupNoEffects(key);
        if (value != null && isExpired(value)) {
            // Even a writable replica deletes an expired key, because the write must not build on a value that clients
            // cannot see.
            expire(value);
            return null;
        }
        return value == null ? null : touched(value.beforeWrite());
    }

    /** Looks a key up for writing, and throws WRONGTYPE if it holds another type. */
    public @Nullable Value lookupForWrite(Slice key, ValueType type) {
        return ofType(lookupForWrite(key), type);
    }

    /** Adds a key that {@link #lookupForWrite} did not find. Its payload is uninitialised. */
    public Value create(Slice key, ValueType type, int payloadLength) {
        return insert(key, keyspace.newEntry(key, type.tag(), NO_EXPIRY, payloadLength));
    }

    /**
     * Makes the key a string, whatever {@link #lookupForWrite} found there. The bytes must not be part of that value.
     */
    public Value setString(Slice key, @Nullable Value found, Slice bytes, long expiresAt) {
        Value value = found;
        if (value == null) {
            value = insert(key, keyspace.newEntry(key, ValueType.STRING_TAG, expiresAt, bytes.length()));
        } else if (Entry.typeTag(value.entry()) == ValueType.STRING_TAG
                && value.expires() == (expiresAt != NO_EXPIRY)
                && !keyspace.storage().pins().isPinned(value.entry())) {
            value.setExpiry(expiresAt);
            value.resize(bytes.length());
        } else {
            overwrite(value, keyspace.newEntry(key, ValueType.STRING_TAG, expiresAt, bytes.length()));
        }
        value.payload().put(0, bytes);
        return value;
    }

    /**
     * Installs a value that has moved or been copied here, for which the key counts as new. The command's own events come
     * before those for a value that it has overwritten.
     */
    public void installAsNew(Value detached, Runnable report) {
        Value found = lookupForWrite(detached.key());
        boolean changesType = found != null && !found.is(detached.type());
        if (found != null) {
            delete(found);
        }
        install(detached);
        report.run();
        if (found != null) {
            notifyOverwritten(detached.key(), changesType);
        }
    }

    /** Puts a detached value under its key, in place of any that is there. */
    public void install(Value detached) {
        Value found = lookupForWrite(detached.key());
        long entry = detached.entry();
        long place = tables.placeOf(detached.key());
        detached.bind(tables, entry, place);
        if (found == null) {
            tables.insert(place, entry);
            notifyKeyspaceEvent(detached.key(), EventClass.NEW, "new");
        } else {
            notifyOverwritten(detached.key(), !found.is(detached.type()));
            overwrite(found, entry);
            found.bind(null, 0);
        }
    }

    /** Adds a loaded value unless its key is taken, and notifies no listener. {@code expectedKeys} is a hint, or 0. */
    public boolean installIfAbsent(Value detached, long expectedKeys) {
        Slice key = detached.key();
        long place = tables.placeOf(key);
        if (HashTable.find(tables.tableAt(place), key) != 0) {
            return false;
        }
        tables.insert(place, detached.bind(tables, detached.entry(), place).entry(), expectedKeys);
        return true;
    }

    /** Takes a value out of this database and gives it a new key, ready for {@link #install} in any database. */
    public void detach(Value value, Slice newKey) {
        tables.beforeReplace(value);
        tables.remove(value.beforeWrite().place(), value.entry());
        long renamed = keyspace.storage().entries().withKey(value.entry(), newKey);
        keyspace.storage().pins().moved(value.entry(), renamed);
        value.bind(null, renamed);
    }

    public void delete(Value value) {
        delete(value, keyspace.storage().settings().lazyServerDelete.get());
    }

    public void delete(Value value, boolean lazily) {
        tables.beforeReplace(value);
        tables.remove(value.beforeWrite().place(), value.entry());
        keyspace.reclaimer().release(value.entry(), lazily);
        value.bind(null, 0);
    }

    /**
     * Reports a change. The command is then logged, and WATCH, tracking, blocked clients and subscribers hear of it.
     */
    public void changed(Slice key, EventClass eventClass, String event) {
        keyspace.countChanges(1);
        // The deletion of a hidden key is reported, because a replica's clients may have cached the key before it was
        // hidden.
        if (!tables.isHidden(key) || event.equals("del")) {
            keyspace.listener().changed(this, key, false);
        }
        notifyKeyspaceEvent(key, eventClass, event);
    }

    /** Sends a keyspace notification, and reports no change. */
    public void notifyKeyspaceEvent(Slice key, EventClass eventClass, String event) {
        if (!tables.isHidden(key)) {
            keyspace.listener().notifyKeyspaceEvent(this, key, eventClass, event);
        }
    }

    /** Sends the notification that names the fields of a hash that an event concerns. */
    public void notifyFieldEvent(Slice key, String event, List<Slice> fields) {
        if (!tables.isHidden(key)) {
            keyspace.listener().notifyFieldEvent(this, key, event, fields);
        }
    }

    /** Sends the notifications that a key's whole value is being replaced. */
    public void notifyOverwritten(Slice key, boolean changesType) {
        notifyKeyspaceEvent(key, EventClass.OVERWRITTEN, "overwritten");
        if (changesType) {
            notifyKeyspaceEvent(key, EventClass.TYPE_CHANGED, "type_changed");
        }
    }

    /** Reports a change that the node made on its own, and logs the command that repeats it. */
    public void changedByNode(Slice key, String command, Slice... arguments) {
        keyspace.listener().logEffect(this, command, arguments);
        keyspace.listener().changed(this, key, true);
    }

    /**
     * Deletes a key without a client's command, and logs the deletion: the key expired, was evicted, or lost its slot.
     */
    public void deleteAndPropagate(Value value, boolean lazily, EventClass eventClass, String event) {
        Slice key = keyspace.storage().scratch().copy(value.key());
        delete(value, lazily);
        changedByNode(key, lazily ? "UNLINK" : "DEL", key);
        notifyKeyspaceEvent(key, eventClass, event);
    }

    /** Whether the current command must treat this time as past. */
    public boolean isDue(long expiresAt) {
        return expiresAt != NO_EXPIRY
                && expiresAt < keyspace.storage().clock().unixMs()
                && keyspace.expiryMode() != ExpiryMode.IGNORE;
    }

    public boolean isExpired(Value value) {
        return isDue(value.expiresAt());
    }

    /** Returns whether the key has expired, and deletes it if the {@link ExpiryMode} allows. */
    public boolean expireIfDue(Value value) {
        boolean expired = isExpired(value);
        if (expired && keyspace.expiryMode() == ExpiryMode.DELETE) {
            expire(value);
        }
        return expired;
    }

    /** Removes every key, and returns how many there were. */
    public long flush(boolean lazily) {
        KeyTables old = replaceTables(keyspace.newTables());
        long keys = old.keys();
        keyspace.reclaimer().release(old, lazily);
        onFlushed.run();
        return keys;
    }

    /** Swaps the keys of two databases. The other may belong to another keyspace on the same storage. */
    public void swap(Database other) {
        replaceTables(other.replaceTables(tables));
    }

    KeyTables tables() {
        return tables;
    }

    private KeyTables replaceTables(KeyTables incoming) {
        KeyTables old = tables;
        keyspace.listener().replacing(this);
        tables = incoming;
        tables.hide(hiddenSlots);
        keyspace.listener().replacing(this);
        return old;
    }

    private void expire(Value value) {
        keyspace.statistics().expiredKeys++;
        deleteAndPropagate(value, keyspace.storage().settings().lazyExpire.get(), EventClass.EXPIRED, "expired");
    }

    private Value insert(Slice key, long entry) {
        long place = tables.placeOf(key);
        tables.insert(place, entry);
        notifyKeyspaceEvent(key, EventClass.NEW, "new");
        return keyspace.handles().next().bind(tables, entry, place);
    }

    private void overwrite(Value value, long entry) {
        tables.beforeReplace(value);
        long old = value.entry();
        Entry.set(entry, Entry.CAPTURED, Entry.has(old, Entry.CAPTURED));
        Entry.setAccess(entry, Entry.access(old));
        tables.count(old, -1);
        tables.replace(value.place(), old, entry);
        tables.count(entry, 1);
        value.bind(tables, entry, value.place());
        keyspace.reclaimer()
                .release(old, keyspace.storage().settings().lazyServerDelete.get());
    }

    private @Nullable Value touched(@Nullable Value value) {
        if (value != null && keyspace.touchesKeys()) {
            keyspace.accessClock().touch(value.entry());
        }
        return value;
    }

    private static @Nullable Value ofType(@Nullable Value value, ValueType type) {
        if (value != null && !value.is(type)) {
            throw ErrorReply.wrongType();
        }
        return value;
    }
}
