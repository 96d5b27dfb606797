package dev.redshank.type.stream;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Memory;
import dev.redshank.memory.Mover;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Progress;
import dev.redshank.store.OffHeapStorage;
import dev.redshank.store.pack.PointerArray;
import java.util.Iterator;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/**
 * A view of a consumer group: its last delivered id, how many entries it has read (8), its pending entries and its
 * consumers. A pending entry is its id, its owner (8), the time of its last delivery (8) and the number of those (8).
 */
public final class ConsumerGroup {
    /** Stands for a number of entries that cannot be worked out. */
    public static final long UNKNOWN = -1;

    private static final int ENTRIES_READ = StreamId.BYTES;
    private static final int PENDING = ENTRIES_READ + Long.BYTES;
    private static final int CONSUMERS = PENDING + IdTree.ROOT_BYTES;
    static final int FIELD_BYTES = CONSUMERS + PointerArray.ROOT_BYTES;

    private static final int OWNER = StreamId.BYTES;
    private static final int DELIVERED_AT = OWNER + Long.BYTES;
    private static final int DELIVERIES = DELIVERED_AT + Long.BYTES;
    private static final int RECORD_BYTES = DELIVERIES + Long.BYTES;

    private static final int MAX_PENDING_TO_MOVE = 1024;

    private final Allocator allocator;
    private final Progress progress;
    private final long block;
    private final IdTree pending;
    private final NamedBlocks consumers;
    private final StreamEdits edits;

    ConsumerGroup(OffHeapStorage storage, long block, StreamEdits edits) {
        this.edits = edits;
        this.allocator = storage.allocator();
        this.progress = storage.progress();
        this.block = block;
        this.pending = new IdTree(allocator, block + PENDING, RECORD_BYTES);
        this.consumers = new NamedBlocks(allocator, block + CONSUMERS, GroupConsumer.FIELD_BYTES);
    }

    public Slice name() {
        return NamedBlocks.name(block, FIELD_BYTES);
    }

    public StreamId lastId() {
        return StreamId.at(block);
    }

    /** How many of the entries ever added are at or before {@link #lastId}, or {@link #UNKNOWN}. */
    public long entriesRead() {
        return Memory.getLong(block + ENTRIES_READ);
    }

    public void setPosition(StreamId lastId, long entriesRead) {
        edits.group(name());
        lastId.storeAt(block);
        Memory.putLong(block + ENTRIES_READ, entriesRead);
    }

    public int consumerCount() {
        return consumers.size();
    }

    /** The consumer with this index, in the order of their names. */
    public GroupConsumer consumer(int index) {
        return new GroupConsumer(this, consumers.get(index));
    }

    public @Nullable GroupConsumer findConsumer(Slice name) {
        long found = consumers.find(name);
        return found == 0 ? null : new GroupConsumer(this, found);
    }

    /** Adds a consumer under a name that no other has. */
    public GroupConsumer addConsumer(Slice name, long seenAt, long activeAt) {
        edits.consumer(this, name);
        GroupConsumer consumer = new GroupConsumer(this, consumers.add(name));
        consumer.setSeenAt(seenAt);
        consumer.setActiveAt(activeAt);
        return consumer;
    }

    /** Removes a consumer and its pending entries. */
    public void removeConsumer(GroupConsumer consumer) {
        edits.consumer(this, consumer.name());
        IdTree ids = consumer.ids();
        while (ids.size() > 0) {
            acknowledge(StreamId.at(ids.last()));
        }
        consumers.remove(consumer.block());
    }

    public long pendingCount() {
        return pending.size();
    }

    public @Nullable PendingEntry findPending(StreamId id) {
        long record = pending.find(id);
        return record == 0 ? null : read(record);
    }

    /** The lowest pending id. The group must have a pending entry. */
    public StreamId firstPendingId() {
        return StreamId.at(pending.ceiling(StreamId.MIN));
    }

    /** The highest pending id. The group must have a pending entry. */
    public StreamId lastPendingId() {
        return StreamId.at(pending.last());
    }

    /** The pending entries from an id on, of one consumer or of all. The caller may change them while it iterates. */
    public Iterable<PendingEntry> pendingFrom(StreamId first, @Nullable GroupConsumer owner) {
        IdTree ids = owner == null ? pending : owner.ids();
        return () -> new Iterator<>() {
            private @Nullable StreamId previous;
            private long record;

            @Override
            public boolean hasNext() {
                if (record == 0) {
                    record = previous == null ? ids.ceiling(first) : ids.after(previous);
                }
                return record != 0;
            }

            @Override
            public PendingEntry next() {
                if (!hasNext()) {
                    throw new NoSuchElementException();
                }
                PendingEntry found = read(owner == null ? record : pending.find(StreamId.at(record)));
                previous = found.id();
                record = 0;
                return found;
            }
        };
    }

    /** Makes an entry pending, or takes it from its present owner. */
    public void put(PendingEntry entry) {
        edits.pending(this, entry.owner(), entry.id());
        long record = pending.find(entry.id());
        if (record == 0) {
            record = insertUnowned(entry.id());
        } else {
            edits.pending(this, owner(record), entry.id());
        }
        if (Memory.getLong(record + OWNER) != entry.owner().block()) {
            disown(record);
            own(record, entry.owner());
        }
        setDelivery(record, entry.deliveredAt(), entry.deliveries());
    }

    /** Removes a pending entry, and returns whether it was pending. */
    public boolean acknowledge(StreamId id) {
        progress.step();
        long record = pending.find(id);
        if (record != 0) {
            edits.pending(this, owner(record), id);
            disown(record);
            pending.remove(id);
        }
        return record != 0;
    }

    /**
     * Adds a loaded pending entry, which must then be given an owner with {@link #adopt}. Returns false if it is there
     * already.
     */
    public boolean addUnowned(StreamId id, long deliveredAt, long deliveries) {
        boolean absent = pending.find(id) == 0;
        if (absent) {
            setDelivery(insertUnowned(id), deliveredAt, deliveries);
        }
        return absent;
    }

    /** Gives a loaded pending entry its owner. Returns false unless the entry was pending with no owner. */
    public boolean adopt(StreamId id, GroupConsumer owner) {
        long record = pending.find(id);
        boolean free = record != 0 && Memory.getLong(record + OWNER) == 0;
        if (free) {
            own(record, owner);
        }
        return free;
    }

    /** Frees a small part of what the group owns, and returns false if nothing was left. */
    boolean releasePart() {
        progress.step();
        if (pending.size() > 0) {
            pending.removeLastPage();
        } else if (consumers.size() > 0) {
            GroupConsumer last = consumer(consumers.size() - 1);
            if (last.pendingCount() > 0) {
                last.ids().removeLastPage();
            } else {
                consumers.remove(last.block());
            }
        } else {
            return false;
        }
        return true;
    }

    /**
     * Offers a consumer's block for compaction. A consumer with many pending entries is not moved, because each of them
     * points at it.
     */
    void compactConsumer(int index, Mover mover) {
        long old = consumers.get(index);
        if (consumer(index).pendingCount() <= MAX_PENDING_TO_MOVE) {
            consumers.compact(index, mover);
        }
        GroupConsumer owner = consumer(index);
        if (owner.block() != old) {
            IdTree ids = owner.ids();
            for (long id = ids.ceiling(StreamId.MIN); id != 0; id = ids.after(StreamId.at(id))) {
                Memory.putLong(pending.find(StreamId.at(id)) + OWNER, owner.block());
            }
        }
    }

    NamedBlocks consumers() {
        return consumers;
    }

    Allocator allocator() {
        return allocator;
    }

    StreamEdits edits() {
        return edits;
    }

    IdTree pendingTree() {
        return pending;
    }

    long bytes(int samples) {
        return pending.bytes()
                + consumers.bytes(
                        samples, each -> new GroupConsumer(this, each).ids().bytes());
    }

    long block() {
        return block;
    }

    PendingEntry read(long record) {
        progress.step();
        return new PendingEntry(
                StreamId.at(record),
                owner(record),
                Memory.getLong(record + DELIVERED_AT),
                Memory.getLong(record + DELIVERIES));
    }

    private long insertUnowned(StreamId id) {
        progress.step();
        long record = pending.insert(id);
        Memory.putLong(record + OWNER, 0);
        return record;
    }

    private GroupConsumer owner(long record) {
        return new GroupConsumer(this, Memory.getLong(record + OWNER));
    }

    private void disown(long record) {
        if (Memory.getLong(record + OWNER) != 0) {
            owner(record).ids().remove(StreamId.at(record));
        }
    }

    private static void own(long record, GroupConsumer owner) {
        Memory.putLong(record + OWNER, owner.block());
        owner.ids().insert(StreamId.at(record));
    }

    private static void setDelivery(long record, long deliveredAt, long deliveries) {
        Memory.putLong(record + DELIVERED_AT, deliveredAt);
        Memory.putLong(record + DELIVERIES, deliveries);
    }
}
