package dev.redshank.type.list;

import dev.redshank.memory.Memory;
import dev.redshank.memory.Mover;
import dev.redshank.memory.Slice;
import dev.redshank.store.OffHeapStorage;
import dev.redshank.store.Value;
import dev.redshank.store.pack.Chunk;
import dev.redshank.store.pack.Listpack;
import dev.redshank.store.pack.ListpackFormat;
import dev.redshank.store.pack.PointerArray;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A view of a large list, which Redis calls a quicklist. Its root is an array of chunks, none of them empty, and then
 * the number of elements (8). With list-compress-depth, a chunk is compressed when it moves that far from both ends or
 * is edited there. Any chunk may be in either form, since the setting can change.
 */
final class Chunks {
    static final int ROOT_BYTES = PointerArray.ROOT_BYTES + Long.BYTES;

    private final OffHeapStorage storage;
    private final long root;
    private final PointerArray array;
    private final Chunk chunk;
    private @Nullable CompressedChunk compressed;
    private List<ListWriter> writers = List.of();

    Chunks(OffHeapStorage storage, long root) {
        this.storage = storage;
        this.root = root;
        this.array = new PointerArray(storage.allocator(), root);
        this.chunk = new Chunk(storage.allocator(), storage.scratch());
    }

    /** Replaces a value's payload with the root of an empty list. */
    static Chunks create(Value value) {
        value.resize(ROOT_BYTES).fill(0, ROOT_BYTES, 0);
        value.setStructured(true);
        return of(value);
    }

    static Chunks of(Value value) {
        Chunks chunks = new Chunks(value.storage(), value.payload().address());
        chunks.writers = value.listeners(ListWriter.class);
        return chunks;
    }

    long size() {
        return Memory.getLong(root + PointerArray.ROOT_BYTES);
    }

    void countElements(long added) {
        Memory.putLong(root + PointerArray.ROOT_BYTES, size() + added);
    }

    int count() {
        return array.size();
    }

    /** A chunk's listpack for reading. It is valid until another chunk is asked for. */
    Listpack pack(int index) {
        return isCompressed(index) ? compressed(index).read() : chunk(index).pack();
    }

    int elements(int index) {
        return isCompressed(index) ? compressed(index).elements() : pack(index).size();
    }

    /** A chunk's listpack for a change, after which the caller must call {@link #settle}. */
    Listpack edit(int index) {
        beforeChange(index);
        return expanded(index);
    }

    /** Compresses or expands the chunk with this index, if there is one, as its distance from the ends requires. */
    void settle(long index) {
        if (index < 0 || index >= count()) {
            return;
        }
        int depth = depth();
        if (depth == 0 || index < depth || index >= count() - depth) {
            expand((int) index);
        } else if (!isCompressed((int) index)) {
            compressed((int) index).compress();
        }
    }

    /** Adds a chunk at the right with these elements of a listpack that is not this view's. It does not count them. */
    void add(Listpack source, int from, int elements) {
        addEmpty(count()).appendRange(source, from, elements);
        chunk.fit();
        settle(fromEnd(End.RIGHT, depth()));
    }

    void push(End end, Slice element, PackLimit limit) {
        int index = end == End.LEFT ? 0 : count() - 1;
        if (count() == 0) {
            addEmpty(0);
        } else if (limit.allows(expanded(index), element.length(), 1)) {
            beforeChange(index);
        } else {
            chunk.fit();
            addEmpty(end == End.LEFT ? 0 : count());
            settle(fromEnd(end, depth()));
        }
        if (end == End.LEFT) {
            chunk.prepend(element);
        } else {
            chunk.pack().append(element);
        }
        countElements(1);
    }

    void drop(End end, long elements) {
        countElements(-elements);
        boolean shortened = false;
        for (long left = elements; left > 0; ) {
            int index = end == End.LEFT ? 0 : count() - 1;
            int size = elements(index);
            if (size <= left) {
                free(index);
                shortened = true;
            } else if (end == End.LEFT) {
                edit(index);
                chunk.dropFirst((int) left);
            } else {
                Listpack pack = edit(index);
                pack.delete(pack.seek(size - (int) left), (int) left);
            }
            left -= size;
        }
        if (shortened) {
            settle(fromEnd(end, 0));
            settle(fromEnd(end, depth() - 1L));
        }
    }

    /** Inserts before the element with this index in a chunk, or after the chunk's last, in a chunk of its own. */
    void insertApart(int index, int position, Slice element, PackLimit limit) {
        edit(index);
        Listpack pack = sideView(index).pack();
        int moved = pack.size() - position;
        if (moved > 0) {
            addEmpty(index + 1);
            pack = sideView(index).pack();
            int at = pack.seek(position);
            chunk.pack().appendRange(pack, at, moved);
            pack.delete(at, moved);
        }
        addEmpty(index + 1).append(element);
        countElements(1);
        compact(index, index + 2, limit);
        for (int i = index - 1; i <= index + 2; i++) {
            settle(i);
        }
    }

    /** Frees the empty chunks between these two and joins those that fit together, their outer neighbours included. */
    void compact(int first, int last, PackLimit limit) {
        int from = Math.max(0, first - 1);
        int to = Math.min(count(), last + 2);
        int kept = from;
        int joined = -1;
        for (int i = from; i < to; i++) {
            if (elements(i) == 0) {
                chunk(i).free();
            } else if (kept > from && fitTogether(kept - 1, i, limit)) {
                joined = kept - 1;
                join(joined, i);
            } else {
                settle(joined);
                joined = -1;
                move(i, kept++);
            }
        }
        remove(kept, to - kept);
        settle(joined);
        settleEdges();
    }

    /** Frees a chunk and leaves the count of elements alone. Freeing the last chunk frees all of the list's memory. */
    void free(int index) {
        storage.progress().step();
        beforeChange(index);
        if (isCompressed(index)) {
            compressed(index).free();
        } else {
            chunk(index).free();
        }
        remove(index, 1);
    }

    /** Offers a chunk's block for compaction. With the first chunk it also offers the array. */
    void offer(int index, Mover mover) {
        if (index == 0) {
            array.compact(mover);
        }
        if (isCompressed(index)) {
            compressed(index).compact(mover);
        } else {
            chunk(index).compact(mover);
        }
    }

    long bytes(int samples) {
        int sampled = samples == 0 ? count() : Math.min(samples, count());
        long total = 0;
        for (int i = 0; i < sampled; i++) {
            int index = (int) ((long) i * count() / sampled);
            total += isCompressed(index)
                    ? compressed(index).footprint()
                    : chunk(index).footprint();
        }
        return array.bytes() + (long) ((double) total / Math.max(1, sampled) * count());
    }

    /** Moves a chunk's elements to the end of another, and frees it. */
    private void join(int target, int source) {
        edit(source);
        Chunk taken = sideView(source);
        edit(target)
                .appendRange(taken.pack(), taken.pack().first(), taken.pack().size());
        taken.free();
    }

    private void beforeChange(int index) {
        for (int i = 0; i < writers.size(); i++) {
            writers.get(i).beforeChange(index);
        }
    }

    private void move(int from, int to) {
        array.set(to, array.get(from));
        writers.forEach(writer -> writer.moved(from, to));
    }

    private void remove(int index, int count) {
        array.remove(index, count);
        writers.forEach(writer -> writer.removed(index, count));
    }

    private Listpack expanded(int index) {
        expand(index);
        return chunk(index).pack();
    }

    private boolean fitTogether(int left, int right, PackLimit limit) {
        long bytes = (long) packBytes(left) + packBytes(right) - ListpackFormat.EMPTY_BYTES;
        return limit.allows(bytes, elements(left) + elements(right));
    }

    private int packBytes(int index) {
        return isCompressed(index)
                ? compressed(index).packBytes()
                : pack(index).bytes().length();
    }

    /**
     * Settles the chunks at the compression depth. An edit adds at most two chunks, so at most two can have moved past
     * it.
     */
    private void settleEdges() {
        for (End end : End.values()) {
            settle(fromEnd(end, 0));
            for (long distance = depth() - 1L; distance <= depth() + 1L; distance++) {
                settle(fromEnd(end, distance));
            }
        }
    }

    private long fromEnd(End end, long distance) {
        return end == End.LEFT ? distance : count() - 1 - distance;
    }

    private int depth() {
        return storage.settings().listCompressDepth.get();
    }

    private boolean isCompressed(int index) {
        return CompressedChunk.isIn(array.cell(index));
    }

    private void expand(int index) {
        if (isCompressed(index)) {
            compressed(index).expand();
        }
    }

    private CompressedChunk compressed(int index) {
        if (compressed == null) {
            compressed = new CompressedChunk(storage.allocator(), storage.scratch());
        }
        return compressed.at(array.cell(index));
    }

    private Listpack addEmpty(int index) {
        storage.progress().step();
        array.insert(index, 0);
        writers.forEach(writer -> writer.inserted(index));
        return chunk(index).create();
    }

    private Chunk chunk(int index) {
        return chunk.at(array.cell(index));
    }

    private Chunk sideView(int index) {
        return new Chunk(storage.allocator(), storage.scratch()).at(array.cell(index));
    }
}
