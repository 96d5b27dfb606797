package dev.redshank.store;

import dev.redshank.memory.Slice;
import dev.redshank.store.pack.Resizable;
import dev.redshank.store.table.Entry;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A handle on one key and its value. It is valid until its command ends or the key is deleted or overwritten, and is
 * then reused. Slices from it are valid until the value changes.
 */
public final class Value implements Resizable {
    private static final long UNKNOWN = -1;

    private final OffHeapStorage storage;
    private final Slice key = new Slice();
    private final Slice payload = new Slice();

    /** The tables that hold the entry, or null while the value is detached. */
    private @Nullable KeyTables tables;

    private long entry;
    private long place;

    Value(OffHeapStorage storage) {
        this.storage = storage;
    }

    public OffHeapStorage storage() {
        return storage;
    }

    public ValueType type() {
        return storage.types().of(entry);
    }

    public boolean is(ValueType type) {
        return Entry.typeTag(entry) == type.tag();
    }

    public Slice key() {
        return Entry.key(entry, key);
    }

    /** The expiry time in Unix milliseconds, or {@link Database#NO_EXPIRY}. */
    public long expiresAt() {
        return Entry.expiresAt(entry);
    }

    public boolean expires() {
        return expiresAt() != Database.NO_EXPIRY;
    }

    /** A string's bytes, a packed collection, or the root of a structure. The same slice is returned each time. */
    @Override
    public Slice payload() {
        return Entry.payload(entry, payload);
    }

    /** Whether the payload is the root of a structure that owns more memory. */
    public boolean isStructured() {
        return Entry.has(entry, Entry.STRUCTURED);
    }

    public boolean hasExpiringFields() {
        return Entry.has(entry, Entry.EXPIRING_FIELDS);
    }

    public String encoding() {
        return type().representation().encoding(this);
    }

    /** The memory that the key and value take, estimated from this many elements, or from all if 0. */
    public long bytes(int samples) {
        long structure = isStructured() ? type().representation().structureBytes(this, samples) : 0;
        return Entry.footprint(entry) + structure;
    }

    /**
     * Lets a running snapshot save the value. Call it before any change to a value that did not come from
     * {@link Database#lookupForWrite}.
     */
    public Value beforeWrite() {
        if (tables != null) {
            tables.beforeWrite(this);
        }
        return this;
    }

    /** Keeps the value readable after this command. The listener is one that the value's type knows: see {@link Pins}. */
    public Pins.Pin pin(Object listener) {
        return storage.pins().pin(this, listener);
    }

    /** The listeners of this kind among the value's pins. A type tells them before each edit. They must not touch the keyspace. */
    public <T> List<T> listeners(Class<T> kind) {
        return storage.pins().listeners(entry, kind);
    }

    /**
     * Changes the payload's length, keeps the bytes that both lengths share, and returns the payload, which may have
     * moved.
     */
    @Override
    public Slice resize(int length) {
        if (length != Entry.payloadLength(entry)) {
            relocate(storage.entries().resizePayload(entryAboutToMove(), length));
        }
        return payload();
    }

    /** As {@link #resize}, for a payload that will not grow again, and so needs no spare room. */
    public Slice resizeExactly(int length) {
        relocate(storage.entries().resizePayload(entryAboutToMove(), length, 0));
        return payload();
    }

    public void setStructured(boolean structured) {
        Entry.set(entry, Entry.STRUCTURED, structured);
    }

    /** While this flag is set, active expiry offers the value to {@link Representation#expireFields}. */
    public void setExpiringFields(boolean timed) {
        if (timed != hasExpiringFields()) {
            count(-1);
            Entry.set(entry, Entry.EXPIRING_FIELDS, timed);
            retable(entry);
            count(1);
        }
    }

    /** Sets or removes the expiry time. The payload may move. */
    public void setExpiry(long expiresAt) {
        if (expiresAt != expiresAt()) {
            count(-1);
            relocate(storage.entries().withExpiry(entryAboutToMove(), expiresAt));
            count(1);
        }
    }

    Value bind(@Nullable KeyTables owner, long newEntry) {
        return bind(owner, newEntry, UNKNOWN);
    }

    Value bind(@Nullable KeyTables owner, long newEntry, long newPlace) {
        tables = owner;
        entry = newEntry;
        place = newPlace;
        return this;
    }

    long entry() {
        return entry;
    }

    boolean isDetached() {
        return tables == null && entry != 0;
    }

    /** The key's position in scan order: see {@link KeyTables#placeOf}. */
    long place() {
        if (place == UNKNOWN) {
            place = Objects.requireNonNull(tables).placeOf(key());
        }
        return place;
    }

    /** Computes the key's place now, because that reads the entry, which the move will free. */
    private long entryAboutToMove() {
        if (tables != null) {
            place = place();
        }
        return entry;
    }

    private void relocate(long newEntry) {
        if (newEntry != entry) {
            retable(newEntry);
            storage.pins().moved(entry, newEntry);
            entry = newEntry;
        }
    }

    private void retable(long newEntry) {
        if (tables != null) {
            tables.replace(place(), entry, newEntry);
        }
    }

    private void count(int sign) {
        if (tables != null) {
            tables.count(entry, sign);
        }
    }
}
