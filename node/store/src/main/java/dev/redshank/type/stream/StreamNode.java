package dev.redshank.type.stream;

import dev.redshank.memory.Slice;
import dev.redshank.platform.Progress;
import dev.redshank.resp.Request;
import dev.redshank.store.OffHeapStorage;
import dev.redshank.store.pack.Chunk;
import dev.redshank.store.pack.Listpack;
import dev.redshank.store.pack.ListpackFormat;
import java.util.function.Consumer;

/**
 * A reusable view of a run of a stream's entries, with a position at one of them. It is a listpack in the layout that RDB
 * files use:
 *
 * <pre>
 * header  live count, deleted count, field count, the shared fields, 0
 * entry   flags, ms and sequence relative to the node's id, contents, the number of elements since the flags
 * </pre>
 *
 * The contents are only values if the entry has the shared fields, and else a field count and pairs. A deleted entry
 * stays, flagged, until the whole node goes. Every node has a live entry, and none is before the node's id.
 */
final class StreamNode {
    /** The size of a record in the stream's index, which holds the node's id and its chunk. */
    static final int RECORD_BYTES = StreamId.BYTES + Long.BYTES;

    static final int DELETED = 1;
    static final int SHARED_FIELDS = 2;
    /** Each entry starts with three elements: its flags and the two parts of its id. */
    static final int LEADING_ELEMENTS = 3;

    private static final int LIVE_AT = ListpackFormat.HEADER_BYTES;

    private final Progress progress;
    private final Chunk chunk;
    private final Listpack pack;
    private StreamId nodeId = StreamId.MIN;
    private int sharedAt;
    private int sharedCount;
    private int entriesAt;

    private int at;
    private long flags;
    private StreamId id = StreamId.MIN;
    private int fieldCount;
    private int contentsAt;

    StreamNode(OffHeapStorage storage) {
        this.chunk = new Chunk(storage.allocator(), storage.scratch());
        this.pack = chunk.pack();
        this.progress = storage.progress();
    }

    Chunk chunkOf(long record) {
        progress.step();
        return chunk.at(record + StreamId.BYTES);
    }

    StreamNode open(long record) {
        chunkOf(record);
        nodeId = StreamId.at(record);
        return readHeader();
    }

    /** Makes a node with no entry yet, whose shared fields are those of the pairs from this index on. */
    void create(long record, Request pairs, int from) {
        chunkOf(record).create();
        pack.append(0);
        pack.append(0);
        pack.append((pairs.count() - from) / 2);
        for (int i = from; i < pairs.count(); i += 2) {
            pack.append(pairs.get(i));
        }
        pack.append(0);
        open(record);
    }

    StreamId nodeId() {
        return nodeId;
    }

    Chunk chunk() {
        return chunk;
    }

    long liveCount() {
        return pack.integer(LIVE_AT);
    }

    long deletedCount() {
        return pack.integer(pack.next(LIVE_AT));
    }

    /** Appends an entry. The node must be opened again afterwards. */
    void append(StreamId newId, Request pairs, int from) {
        int fields = (pairs.count() - from) / 2;
        boolean shared = fields == sharedCount && hasSharedFields(pairs, from);
        pack.append(shared ? SHARED_FIELDS : 0);
        pack.append(newId.ms() - nodeId.ms());
        pack.append(newId.sequence() - nodeId.sequence());
        if (!shared) {
            pack.append(fields);
        }
        for (int i = shared ? from + 1 : from; i < pairs.count(); i += shared ? 2 : 1) {
            pack.append(pairs.get(i));
        }
        pack.append(LEADING_ELEMENTS + (shared ? fields : 1 + 2L * fields));
        pack.replace(LIVE_AT, liveCount() + 1);
    }

    void toFirst() {
        moveTo(entriesAt);
    }

    void toLast() {
        moveBefore(pack.end());
    }

    /** Moves to the next entry. At the last entry it stays there and returns false. */
    boolean forward() {
        int next = pack.skip(contentsAt, (hasSharedFields() ? fieldCount : 2 * fieldCount) + 1);
        boolean more = next != pack.end();
        if (more) {
            moveTo(next);
        }
        return more;
    }

    boolean backward() {
        boolean more = at != entriesAt;
        if (more) {
            moveBefore(at);
        }
        return more;
    }

    StreamId id() {
        return id;
    }

    boolean isLive() {
        return (flags & DELETED) == 0;
    }

    int fieldCount() {
        return fieldCount;
    }

    void forEachFieldAndValue(Consumer<Slice> action) {
        int field = sharedAt;
        int next = contentsAt;
        for (int i = 0; i < fieldCount; i++) {
            if (hasSharedFields()) {
                action.accept(pack.get(field));
                field = pack.next(field);
            } else {
                action.accept(pack.get(next));
                next = pack.next(next);
            }
            action.accept(pack.get(next));
            next = pack.next(next);
        }
    }

    /** Flags the current entry as deleted. The caller must then call {@link #countDeleted}. */
    void markDeleted() {
        pack.replace(at, flags | DELETED);
        moveTo(at);
    }

    /** Moves this many entries from the live count to the deleted count. The node must be opened again afterwards. */
    void countDeleted(long entries) {
        long deleted = deletedCount() + entries;
        pack.replace(pack.replace(LIVE_AT, liveCount() - entries), deleted);
    }

    private StreamNode readHeader() {
        int countAt = pack.skip(LIVE_AT, 2);
        sharedCount = (int) pack.integer(countAt);
        sharedAt = pack.skip(countAt, 1);
        entriesAt = pack.skip(sharedAt, sharedCount + 1);
        return this;
    }

    private void moveBefore(int offset) {
        int start = pack.previous(offset);
        for (long elements = pack.integer(start); elements > 0; elements--) {
            start = pack.previous(start);
        }
        moveTo(start);
    }

    private void moveTo(int offset) {
        at = offset;
        flags = pack.integer(offset);
        int msAt = pack.next(offset);
        int sequenceAt = pack.next(msAt);
        id = new StreamId(nodeId.ms() + pack.integer(msAt), nodeId.sequence() + pack.integer(sequenceAt));
        int next = pack.next(sequenceAt);
        fieldCount = hasSharedFields() ? sharedCount : (int) pack.integer(next);
        contentsAt = hasSharedFields() ? next : pack.next(next);
    }

    private boolean hasSharedFields() {
        return (flags & SHARED_FIELDS) != 0;
    }

    private boolean hasSharedFields(Request pairs, int from) {
        for (int i = from, field = sharedAt; i < pairs.count(); i += 2, field = pack.next(field)) {
            if (!pack.get(field).sameBytes(pairs.get(i))) {
                return false;
            }
        }
        return true;
    }
}
