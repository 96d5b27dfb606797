package dev.redshank.store;

import dev.redshank.memory.Slice;
import dev.redshank.platform.Loop;
import dev.redshank.store.table.Entry;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** All of a node's data. It belongs to the data thread. */
public final class Keyspace {
    private final OffHeapStorage storage;
    private final boolean perSlot;
    private final KeyspaceListener listener;
    private final Reclaimer reclaimer;
    private final ValueHandles handles;
    private final AccessClock accessClock;
    private final KeyspaceStatistics statistics = new KeyspaceStatistics();
    private final List<Database> databases;
    private ExpiryMode expiryMode = ExpiryMode.DELETE;
    private boolean touchesKeys = true;
    private long changes;

    /** In cluster mode a database has a table per slot. */
    public Keyspace(
            OffHeapStorage storage, boolean clusterMode, KeyspaceListener listener, Consumer<Loop.Job> scheduler) {
        this.storage = storage;
        this.perSlot = clusterMode;
        this.listener = listener;
        this.reclaimer = new Reclaimer(storage, scheduler);
        this.handles = new ValueHandles(storage, reclaimer);
        this.accessClock = new AccessClock(storage);
        this.databases = IntStream.range(
                        0, (clusterMode ? storage.settings().clusterDatabases : storage.settings().databases).get())
                .mapToObj(index -> new Database(this, index, newTables()))
                .toList();
    }

    /** An empty keyspace of the same shape, whose databases can be swapped with this one's once it is filled. */
    public Keyspace newStaging(Consumer<Loop.Job> scheduler) {
        return new Keyspace(storage, perSlot, KeyspaceListener.NONE, scheduler);
    }

    public OffHeapStorage storage() {
        return storage;
    }

    public Database database(int index) {
        return databases.get(index);
    }

    public List<Database> databases() {
        return databases;
    }

    public long size() {
        return databases.stream().mapToLong(Database::size).sum();
    }

    /** The number of keys of a slot in all databases, even a hidden one. It works only in cluster mode. */
    public int keysInSlot(int slot) {
        int keys = 0;
        for (int i = 0; i < databases.size(); i++) {
            keys += databases.get(i).keysInSlot(slot);
        }
        return keys;
    }

    /** Whether any value has fields with their own expiry, which older file formats cannot hold. */
    public boolean hasExpiringFields() {
        return databases.stream().anyMatch(database -> database.tables().keysWithExpiringFields() > 0);
    }

    /** Starts a command. Its values and scratch memory live until {@link #closeScope}. Scopes nest. */
    public long openScope() {
        return (long) handles.mark() << Integer.SIZE | storage.scratch().mark();
    }

    public void closeScope(long scope) {
        handles.releaseTo((int) (scope >>> Integer.SIZE));
        storage.scratch().releaseTo((int) scope);
    }

    /** A value with an uninitialised payload that is in no database until {@link Database#install}. */
    public Value detached(Slice key, ValueType type, int payloadLength) {
        return handles.next().bind(null, newEntry(key, type.tag(), Entry.NO_EXPIRY, payloadLength));
    }

    /** A detached deep copy under another key, with the same expiry. */
    public Value copy(Value source, Slice key) {
        Value copy = detached(
                key, source.type(), source.isStructured() ? 0 : source.payload().length());
        if (source.isStructured()) {
            source.type().representation().copyStructure(source, copy);
        } else {
            copy.payload().put(0, source.payload());
        }
        copy.setExpiringFields(source.hasExpiringFields());
        copy.setExpiry(source.expiresAt());
        return copy;
    }

    /** How many changes commands have made. A command that raises this count is written to the log. */
    public long changes() {
        return changes;
    }

    public void countChanges(long count) {
        changes += count;
    }

    public ExpiryMode expiryMode() {
        return expiryMode;
    }

    public void setExpiryMode(ExpiryMode mode) {
        expiryMode = mode;
    }

    /** Sets whether lookups update a key's access time or counter. */
    public void setTouchesKeys(boolean touches) {
        touchesKeys = touches;
    }

    public AccessClock accessClock() {
        return accessClock;
    }

    public KeyspaceStatistics statistics() {
        return statistics;
    }

    public Reclaimer reclaimer() {
        return reclaimer;
    }

    /** Hands all data to a reclaimer, which may be another keyspace's. This keyspace cannot be used afterwards. */
    public void releaseTo(Reclaimer heir) {
        databases.forEach(database -> heir.release(database.tables(), true));
    }

    long newEntry(Slice key, int typeTag, long expiresAt, int payloadLength) {
        long entry = storage.entries().create(key, expiresAt, payloadLength);
        Entry.initKey(entry, typeTag, accessClock.initial());
        return entry;
    }

    KeyTables newTables() {
        return new KeyTables(storage, perSlot);
    }

    KeyspaceListener listener() {
        return listener;
    }

    ValueHandles handles() {
        return handles;
    }

    boolean touchesKeys() {
        return touchesKeys;
    }
}
