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
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A view of a consumer group: its last delivered id, how many entries it has read (8), its pending entries, its
 * consumers and its {@link DeliveryOrder}. A pending entry is its id, its owner (8), the time and the serial number of its last
 * delivery (16) and the number of its deliveries (8).
 */
public final class ConsumerGroup {
    /** Stands for a number of entries that cannot be worked out. */
    public static final long UNKNOWN = -1;

    private static final int ENTRIES_READ = StreamId.BYTES;
    private static final int PENDING = ENTRIES_READ + Long.BYTES;
    private static final int CONSUMERS = PENDING + IdTree.ROOT_BYTES;
    private static final int ORDER = CONSUMERS + PointerArray.ROOT_BYTES;
    static final int FIELD_BYTES = ORDER + DeliveryOrder.ROOT_BYTES;

    private static final int OWNER = StreamId.BYTES;
    private static final int DELIVERED_AT = OWNER + Long.BYTES;
    private static final int DELIVERIES = DELIVERED_AT + StreamId.BYTES;
    private static final int RECORD_BYTES = DELIVERIES + Long.BYTES;

    private static final int MAX_PENDING_TO_MOVE = 1024;

    private final Allocator allocator;
    private final Progress progress;
    private final long block;
    private final IdTree pending;
    private final NamedBlocks consumers;
    private final DeliveryOrder order;
    private final StreamEdits edits;

    ConsumerGroup(OffHeapStorage storage, long block, StreamEdits edits) {
        this.edits = edits;
        this.allocator = storage.allocator();
        this.progress = storage.progress();
        this.block = block;
        this.order = new DeliveryOrder(allocator, block + ORDER);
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

    /** Visits the pending entries, longest idle first, until the visitor returns false. It may {@link #put} them. */
    public void forEachByIdleTime(Predicate<PendingEntry> visitor) {
        keepOrder();
        order.forEach(id -> visitor.test(read(pending.find(id))));
    }

    /** Whether {@link #forEachByIdleTime} has been used. */
    public boolean keepsOrder() {
        return order.isKept();
    }

    /** Visits the released entries, in the order of their release. */
    public void forEachReleased(Consumer<PendingEntry> visitor) {
        order.forEach(id -> {
            PendingEntry entry = read(pending.find(id));
            if (entry.owner() == null) {
                visitor.accept(entry);
            }
            return entry.deliveredAt() == 0;
        });
    }

    public long releasedCount() {
        return pendingCount()
                - IntStream.range(0, consumerCount())
                        .mapToLong(i -> consumer(i).pendingCount())
                        .sum();
    }

    /** Makes an entry pending, or takes it from its present owner. A stream with a released entry must be marked as newer. */
    public void put(PendingEntry entry) {
        GroupConsumer owner = entry.owner();
        if (owner == null) {
            keepOrder();
        }
        edits.pending(this, owner, entry.id());
        long record = pending.find(entry.id());
        if (record == 0) {
            record = insertUnowned(entry.id());
        } else {
            edits.pending(this, owner(record), entry.id());
            order.remove(StreamId.at(record + DELIVERED_AT));
        }
        if (owner == null) {
            disown(record);
        } else if (Memory.getLong(record + OWNER) != owner.block()) {
            disown(record);
            own(record, owner);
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
            order.remove(StreamId.at(record + DELIVERED_AT));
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
        } else if (order.tree().size() > 0) {
            order.tree().removeLastPage();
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
                + order.tree().bytes()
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
                StreamId.at(record + DELIVERED_AT).ms(),
                Memory.getLong(record + DELIVERIES));
    }

    private long insertUnowned(StreamId id) {
        progress.step();
        long record = pending.insert(id);
        Memory.putLong(record + OWNER, 0);
        return record;
    }

    private @Nullable GroupConsumer owner(long record) {
        long owner = Memory.getLong(record + OWNER);
        return owner == 0 ? null : new GroupConsumer(this, owner);
    }

    private void disown(long record) {
        GroupConsumer owner = owner(record);
        if (owner != null) {
            owner.ids().remove(StreamId.at(record));
            Memory.putLong(record + OWNER, 0);
        }
    }

    private void keepOrder() {
        if (!order.isKept()) {
            order.keep();
            for (long record = pending.ceiling(StreamId.MIN);
                    record != 0;
                    record = pending.after(StreamId.at(record))) {
                progress.step();
                order.add(StreamId.at(record + DELIVERED_AT), StreamId.at(record));
            }
        }
    }

    private static void own(long record, GroupConsumer owner) {
        Memory.putLong(record + OWNER, owner.block());
        owner.ids().insert(StreamId.at(record));
    }

    private void setDelivery(long record, long deliveredAt, long deliveries) {
        StreamId position = new StreamId(deliveredAt, order.nextSerial());
        position.storeAt(record + DELIVERED_AT);
        order.add(position, StreamId.at(record));
        Memory.putLong(record + DELIVERIES, deliveries);
    }
}
