package dev.redshank.type.stream;

import dev.redshank.memory.Memory;
import dev.redshank.memory.Slice;
import dev.redshank.store.OffHeapStorage;
import dev.redshank.store.pack.PointerArray;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A view of what a stream remembers for idempotent XADD: for each producer, its latest idempotent ids and the entries that
 * they made. An id counts until its entry's time is more than the duration ago. It is freed by a later write.
 */
public final class Producers {
    /** Sees one idempotent id. */
    @FunctionalInterface
    public interface Visitor {
        void visit(Slice idempotentId, StreamId entry);
    }

    private static final int DURATION = 0;
    private static final int MAX_IDS = DURATION + Integer.BYTES;
    private static final int ADDED = MAX_IDS + Integer.BYTES;
    private static final int DUPLICATES = ADDED + Long.BYTES;
    private static final int PRODUCERS = DUPLICATES + Long.BYTES;
    static final int ROOT_BYTES = PRODUCERS + PointerArray.ROOT_BYTES;

    // A producer has its ids by name, and as a list from the oldest to the newest.
    private static final int OLDEST = 0;
    private static final int NEWEST = OLDEST + Long.BYTES;
    private static final int IDS = NEWEST + Long.BYTES;
    private static final int PRODUCER_BYTES = IDS + PointerArray.ROOT_BYTES;

    private static final int NEXT = StreamId.BYTES;
    private static final int ID_BYTES = NEXT + Long.BYTES;

    /** A write adds at most one id and tidies this many producers, so ids that no longer count cannot pile up. */
    private static final int TIDIED_PER_WRITE = 2;

    private final OffHeapStorage storage;
    private final long root;
    private final NamedBlocks producers;

    Producers(OffHeapStorage storage, long root) {
        this.storage = storage;
        this.root = root;
        this.producers = new NamedBlocks(storage.allocator(), root + PRODUCERS, PRODUCER_BYTES);
    }

    public int durationSeconds() {
        return Memory.getInt(root + DURATION);
    }

    /** How many ids each producer keeps. */
    public int maxIds() {
        return Memory.getInt(root + MAX_IDS);
    }

    /** Sets both limits, and forgets every id. */
    public void configure(int durationSeconds, int maxIds) {
        while (releasePart()) {}
        Memory.putInt(root + DURATION, durationSeconds);
        Memory.putInt(root + MAX_IDS, maxIds);
    }

    public long added() {
        return Memory.getLong(root + ADDED);
    }

    public long duplicates() {
        return Memory.getLong(root + DUPLICATES);
    }

    public void setCounters(long added, long duplicates) {
        Memory.putLong(root + ADDED, added);
        Memory.putLong(root + DUPLICATES, duplicates);
    }

    /** The entry that this id made, if it still counts. */
    public @Nullable StreamId find(Slice producerId, Slice idempotentId) {
        long producer = producers.find(producerId);
        long id = producer == 0 ? 0 : idsOf(producer).find(idempotentId);
        return id != 0 && counts(id) ? StreamId.at(id) : null;
    }

    /** Remembers an id, in place of an earlier use of it. */
    public void put(Slice producerId, Slice idempotentId, StreamId entry) {
        for (int i = 0; i < TIDIED_PER_WRITE && producers.size() > 0; i++) {
            tidy(producers.get(storage.random().nextInt(producers.size())));
        }
        long found = producers.find(producerId);
        long producer = found == 0 ? producers.add(producerId) : found;
        NamedBlocks ids = idsOf(producer);
        // An id is used again only once it no longer counts, and then neither do those before it.
        while (ids.size() >= maxIds() || ids.find(idempotentId) != 0) {
            removeOldest(producer);
        }
        long id = ids.add(idempotentId);
        entry.storeAt(id);
        Memory.putLong(ids.size() == 1 ? producer + OLDEST : Memory.getLong(producer + NEWEST) + NEXT, id);
        Memory.putLong(producer + NEWEST, id);
    }

    /** The number of producers, with those whose ids no longer count. */
    public int size() {
        return producers.size();
    }

    public Slice name(int producer) {
        return producers.name(producer);
    }

    /** Visits a producer's ids that still count, oldest first, and returns how many there are. */
    public int forEachId(int producer, Visitor visitor) {
        int count = 0;
        for (long id = Memory.getLong(producers.get(producer) + OLDEST); id != 0; id = Memory.getLong(id + NEXT)) {
            storage.progress().step();
            if (counts(id)) {
                visitor.visit(NamedBlocks.name(id, ID_BYTES), StreamId.at(id));
                count++;
            }
        }
        return count;
    }

    public int idCount(int producer) {
        return forEachId(producer, (_, _) -> {});
    }

    /** The number of producers with an id that still counts. */
    public long activeCount() {
        return IntStream.range(0, size()).filter(i -> idCount(i) > 0).count();
    }

    void copyTo(Producers copy) {
        copy.configure(durationSeconds(), maxIds());
        copy.setCounters(added(), duplicates());
        for (int i = 0; i < size(); i++) {
            Slice name = name(i);
            forEachId(i, (id, entry) -> copy.put(name, id, entry));
        }
    }

    /** Frees one id or producer, and returns false if there was none. */
    boolean releasePart() {
        storage.progress().step();
        if (producers.size() == 0) {
            return false;
        }
        long last = producers.get(producers.size() - 1);
        if (idsOf(last).size() > 0) {
            removeOldest(last);
        } else {
            producers.remove(last);
        }
        return true;
    }

    long bytes(int samples) {
        return producers.bytes(samples, producer -> idsOf(producer).bytes(samples, _ -> 0));
    }

    private boolean counts(long id) {
        return Long.compareUnsigned(StreamId.at(id).ms(), storage.clock().unixMs() - durationSeconds() * 1000L) > 0;
    }

    private void tidy(long producer) {
        while (idsOf(producer).size() > 0 && !counts(Memory.getLong(producer + OLDEST))) {
            removeOldest(producer);
        }
        if (idsOf(producer).size() == 0) {
            producers.remove(producer);
        }
    }

    private void removeOldest(long producer) {
        long oldest = Memory.getLong(producer + OLDEST);
        Memory.putLong(producer + OLDEST, Memory.getLong(oldest + NEXT));
        idsOf(producer).remove(oldest);
    }

    private NamedBlocks idsOf(long producer) {
        return new NamedBlocks(storage.allocator(), producer + IDS, ID_BYTES);
    }
}
