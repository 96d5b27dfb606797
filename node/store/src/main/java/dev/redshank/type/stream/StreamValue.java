package dev.redshank.type.stream;

import dev.redshank.memory.Memory;
import dev.redshank.memory.Slice;
import dev.redshank.resp.Request;
import dev.redshank.store.OffHeapStorage;
import dev.redshank.store.StoreSettings;
import dev.redshank.store.Value;
import dev.redshank.store.pack.PointerArray;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A view of a stream, valid while its value stays where it is. The payload is the root: an index of
 * {@link StreamNode}s, the groups, the producers, and the counters below.
 */
public final class StreamValue {
    /** Sees a node's id and its listpack. */
    @FunctionalInterface
    public interface NodeVisitor {
        void visit(StreamId id, Slice listpack);
    }

    /** The largest node, which is a little under the longest string that an RDB file may hold. */
    private static final long MAX_NODE_BYTES = (1L << 30) - 4096;
    /** The most that a listpack adds to an element. */
    private static final int ELEMENT_OVERHEAD_BYTES = 10;

    private static final int GROUPS = IdTree.ROOT_BYTES;
    private static final int LENGTH = GROUPS + PointerArray.ROOT_BYTES;
    private static final int ENTRIES_ADDED = LENGTH + Long.BYTES;
    private static final int FIRST_ID = ENTRIES_ADDED + Long.BYTES;
    private static final int LAST_ID = FIRST_ID + StreamId.BYTES;
    private static final int MAX_DELETED_ID = LAST_ID + StreamId.BYTES;
    private static final int PRODUCERS = MAX_DELETED_ID + StreamId.BYTES;
    private static final int IS_NEWER = PRODUCERS + Producers.ROOT_BYTES;
    public static final int ROOT_BYTES = IS_NEWER + Integer.BYTES;

    private final OffHeapStorage storage;
    private final long root;
    private final IdTree index;
    private final StreamEdits edits;

    public StreamValue(Value value) {
        this(value.storage(), value.payload().address(), new StreamEdits(value));
    }

    StreamValue(OffHeapStorage storage, long root) {
        this(storage, root, StreamEdits.NONE);
    }

    private StreamValue(OffHeapStorage storage, long root, StreamEdits edits) {
        this.edits = edits;
        this.storage = storage;
        this.root = root;
        this.index = new IdTree(storage.allocator(), root, StreamNode.RECORD_BYTES);
    }

    /** Makes a value that owns nothing an empty stream. */
    public static StreamValue create(Value value) {
        value.resize(ROOT_BYTES).fill(0, ROOT_BYTES, 0);
        value.setStructured(true);
        StreamValue stream = new StreamValue(value);
        StoreSettings settings = value.storage().settings();
        stream.producers().configure(settings.streamIdempotencySeconds.get(), settings.streamIdempotencyIds.get());
        return stream;
    }

    /** Whether the fields and values from this index on fit in one entry. */
    public static boolean canHold(Request pairs, int from) {
        return textBytes(pairs, from) + overheadBytes(pairs) <= MAX_NODE_BYTES;
    }

    public long length() {
        return Memory.getLong(root + LENGTH);
    }

    public long entriesAdded() {
        return Memory.getLong(root + ENTRIES_ADDED);
    }

    /** The id of the first live entry, or 0-0. */
    public StreamId firstId() {
        return StreamId.at(root + FIRST_ID);
    }

    /** The greatest id that was given out, whose entry may be gone. */
    public StreamId lastId() {
        return StreamId.at(root + LAST_ID);
    }

    /** The id of the last live entry, or 0-0. */
    public StreamId lastLiveId() {
        return firstOf(range(StreamId.MIN, StreamId.MAX, true));
    }

    /** The greatest id that was deleted other than by trimming, or 0-0. */
    public StreamId maxDeletedId() {
        return StreamId.at(root + MAX_DELETED_ID);
    }

    /** Sets the stream's counters, as XSETID does. The last id must not be before a live entry. */
    public void setHistory(StreamId lastId, long entriesAdded, StreamId maxDeletedId) {
        lastId.storeAt(root + LAST_ID);
        Memory.putLong(root + ENTRIES_ADDED, entriesAdded);
        maxDeletedId.storeAt(root + MAX_DELETED_ID);
    }

    public ConsumerGroups groups() {
        return new ConsumerGroups(storage, root + GROUPS, edits);
    }

    /** A caller that changes them must also call {@link #markNewer}. */
    public Producers producers() {
        return new Producers(storage, root + PRODUCERS);
    }

    /** Whether the stream has had producers, limits of its own for them, or released entries: see {@link NewerValues}. */
    public boolean isNewer() {
        return Memory.getInt(root + IS_NEWER) != 0;
    }

    public void markNewer(boolean newer) {
        if (newer != isNewer()) {
            Memory.putInt(root + IS_NEWER, newer ? 1 : 0);
            storage.newerValues().add(newer ? 1 : -1);
        }
    }

    public StreamCursor range(StreamId first, StreamId last, boolean backwards) {
        return new StreamCursor(index, new StreamNode(storage), first, last, backwards);
    }

    /** A cursor at the entry, if it is live. */
    public @Nullable StreamCursor find(StreamId id) {
        StreamCursor cursor = range(id, id, false);
        return cursor.next() ? cursor : null;
    }

    /** Adds an entry after {@link #lastId}, with the fields and values from this index on. */
    public void append(StreamId id, Request pairs, int from) {
        edits.entry(id, true);
        StreamNode node = new StreamNode(storage);
        long last = index.last();
        if (last != 0 && hasRoom(node.open(last), pairs, from)) {
            edits.node(node.nodeId());
        } else {
            edits.node(id);
            if (last != 0) {
                node.chunk().fit();
            }
            node.create(index.insert(id), pairs, from);
        }
        node.append(id, pairs, from);
        if (length() == 0) {
            id.storeAt(root + FIRST_ID);
        }
        countEntries(1);
        setHistory(id, entriesAdded() + 1, maxDeletedId());
    }

    public boolean delete(StreamId id) {
        boolean removed = remove(id);
        if (removed && id.isAfter(maxDeletedId())) {
            id.storeAt(root + MAX_DELETED_ID);
        }
        return removed;
    }

    /**
     * Trims one entry at a time, up to this id, and leaves those that the test refuses. It is asked just before each removal.
     * Returns how many entries were removed.
     */
    public long trim(Trim trim, StreamId last, Predicate<StreamId> mayRemove) {
        long before = length();
        StreamId nodeEnd = StreamId.MIN;
        for (StreamId id = firstId(); !id.equals(StreamId.MIN) && !id.isAfter(last); id = liveIdAfter(id)) {
            if (trim.wholeNodes() && id.isAfter(nodeEnd)) {
                StreamNode node = Objects.requireNonNull(find(id)).node();
                node.toLast();
                nodeEnd = node.id();
                if (!coversWhole(trim, node) || before - length() + node.liveCount() > trim.limit()) {
                    break;
                }
            }
            if (length() <= trim.maxLength() && !trim.minId().isAfter(id)) {
                break;
            }
            if (mayRemove.test(id)) {
                remove(id);
            }
        }
        return before - length();
    }

    /** Trims the stream, and returns how many entries it removed. */
    public long trim(Trim trim) {
        long before = length();
        StreamNode node = new StreamNode(storage);
        while (length() > 0 && (length() > trim.maxLength() || trim.minId().isAfter(firstId()))) {
            long live = node.open(index.ceiling(StreamId.MIN)).liveCount();
            node.toLast();
            boolean whole = coversWhole(trim, node);
            if (trim.wholeNodes() && (!whole || before - length() + live > trim.limit())) {
                break;
            }
            edits.node(node.nodeId());
            if (whole) {
                settle(node, live);
                findFirstId();
            } else {
                trimWithin(node, trim);
            }
        }
        return before - length();
    }

    public long nodeCount() {
        return index.size();
    }

    public long indexPages() {
        return index.pages();
    }

    public void forEachNode(NodeVisitor visitor) {
        StreamNode node = new StreamNode(storage);
        for (long record = index.ceiling(StreamId.MIN); record != 0; record = index.after(StreamId.at(record))) {
            visitor.visit(StreamId.at(record), node.chunkOf(record).payload());
        }
    }

    /** Adds a loaded node, which must have passed {@link NodeCheck}, have a live entry, and come after all others. */
    public void addNode(StreamId id, Slice listpack) {
        StreamNode node = new StreamNode(storage);
        long record = index.insert(id);
        node.chunkOf(record).create(listpack);
        countEntries(node.open(record).liveCount());
        if (index.size() == 1) {
            findFirstId();
        }
    }

    /** Frees a node, and returns false if there was none. Afterwards the stream may only be freed further. */
    boolean releaseNode() {
        long record = index.last();
        if (record != 0) {
            new StreamNode(storage).chunkOf(record).free();
            index.remove(StreamId.at(record));
        }
        return record != 0;
    }

    IdTree index() {
        return index;
    }

    long bytes(int samples) {
        StreamNode node = new StreamNode(storage);
        long sampled = samples == 0 ? nodeCount() : Math.min(samples, nodeCount());
        long total = 0;
        long record = index.ceiling(StreamId.MIN);
        for (long i = 0; i < sampled; i++, record = index.after(StreamId.at(record))) {
            total += node.chunkOf(record).footprint();
        }
        return index.bytes()
                + (long) ((double) total / Math.max(1, sampled) * nodeCount())
                + groups().bytes(samples)
                + producers().bytes(samples);
    }

    private boolean remove(StreamId id) {
        StreamCursor entry = find(id);
        if (entry == null) {
            return false;
        }
        edits.entry(id, false);
        edits.node(entry.node().nodeId());
        entry.node().markDeleted();
        settle(entry.node(), 1);
        if (id.equals(firstId())) {
            findFirstId();
        }
        return true;
    }

    private StreamId liveIdAfter(StreamId id) {
        return id.equals(StreamId.MAX) ? StreamId.MIN : firstOf(range(id.next(), StreamId.MAX, false));
    }

    /** The node must be at its last entry. */
    private boolean coversWhole(Trim trim, StreamNode node) {
        return length() - node.liveCount() >= trim.maxLength() || trim.minId().isAfter(node.id());
    }

    private void trimWithin(StreamNode node, Trim trim) {
        long removed = 0;
        node.toFirst();
        do {
            if (node.isLive()) {
                if (length() - removed <= trim.maxLength() && !trim.minId().isAfter(node.id())) {
                    node.id().storeAt(root + FIRST_ID);
                    settle(node, removed);
                    return;
                }
                node.markDeleted();
                removed++;
            }
        } while (node.forward());
        settle(node, removed);
        findFirstId();
    }

    /** Counts entries of a node as gone, and frees it if they were its last. */
    private void settle(StreamNode node, long removed) {
        countEntries(-removed);
        if (removed < node.liveCount()) {
            node.countDeleted(removed);
        } else {
            node.chunk().free();
            index.remove(node.nodeId());
        }
    }

    private boolean hasRoom(StreamNode node, Request pairs, int from) {
        long maxBytes = storage.settings().streamNodeMaxBytes.get();
        long maxEntries = storage.settings().streamNodeMaxEntries.get();
        long bytes = node.chunk().payload().length() + textBytes(pairs, from);
        return (maxBytes == 0 || bytes < maxBytes)
                && (maxEntries == 0 || node.liveCount() + node.deletedCount() < maxEntries)
                && bytes + overheadBytes(pairs) <= MAX_NODE_BYTES;
    }

    private void findFirstId() {
        firstOf(range(StreamId.MIN, StreamId.MAX, false)).storeAt(root + FIRST_ID);
    }

    private void countEntries(long added) {
        Memory.putLong(root + LENGTH, length() + added);
    }

    private static StreamId firstOf(StreamCursor cursor) {
        return cursor.next() ? cursor.id() : StreamId.MIN;
    }

    private static long textBytes(Request pairs, int from) {
        long bytes = 0;
        for (int i = from; i < pairs.count(); i++) {
            bytes += pairs.get(i).length();
        }
        return bytes;
    }

    /** An upper bound on the bytes that an entry takes besides its text, with the header of a new node. */
    private static long overheadBytes(Request pairs) {
        return (pairs.count() + 16L) * ELEMENT_OVERHEAD_BYTES;
    }
}
