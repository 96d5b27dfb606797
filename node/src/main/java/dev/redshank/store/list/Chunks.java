package dev.redshank.store.list;

import dev.redshank.memory.Memory;
import dev.redshank.memory.Slice;
import dev.redshank.store.Storage;
import dev.redshank.store.Value;
import dev.redshank.store.pack.Chunk;
import dev.redshank.store.pack.Listpack;
import dev.redshank.store.pack.ListpackFormat;
import dev.redshank.store.pack.PointerArray;

/** A view of a large list. Its root is an array of chunks, none of them empty, and then the number of elements (8). */
final class Chunks {
    static final int ROOT_BYTES = PointerArray.ROOT_BYTES + Long.BYTES;

    private final Storage storage;
    private final long root;
    private final PointerArray array;
    private final Chunk chunk;

    Chunks(Storage storage, long root) {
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
        return new Chunks(value.storage(), value.payload().address());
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

    /** The same object each time, which shows the chunk that was last asked for. */
    Listpack pack(int index) {
        return chunk(index).pack();
    }

    /** Adds a chunk with these elements of a listpack that is not this view's. It does not count them. */
    void add(int index, Listpack source, int from, int elements) {
        addEmpty(index).appendRange(source, from, elements);
        chunk.fit();
    }

    void push(End end, Slice element, PackLimit limit) {
        int index = end == End.LEFT ? 0 : count() - 1;
        if (count() == 0) {
            addEmpty(0);
        } else if (!limit.allows(pack(index), element.length(), 1)) {
            chunk.fit();
            addEmpty(end == End.LEFT ? 0 : count());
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
        for (long left = elements; left > 0; ) {
            int index = end == End.LEFT ? 0 : count() - 1;
            Listpack pack = pack(index);
            int size = pack.size();
            if (size <= left) {
                free(index);
            } else if (end == End.LEFT) {
                chunk.dropFirst((int) left);
            } else {
                pack.delete(pack.seek(size - (int) left), (int) left);
            }
            left -= size;
        }
    }

    /** Inserts before the element with this index in a chunk, or after the chunk's last, in a chunk of its own. */
    void insertApart(int index, int position, Slice element, PackLimit limit) {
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
    }

    /** Frees the empty chunks between these two and joins those that fit together, their outer neighbours included. */
    void compact(int first, int last, PackLimit limit) {
        int from = Math.max(0, first - 1);
        int to = Math.min(count(), last + 2);
        int kept = from;
        for (int i = from; i < to; i++) {
            Chunk current = sideView(i);
            Listpack pack = current.pack();
            int size = pack.size();
            if (size == 0) {
                current.free();
            } else if (kept > from
                    && limit.allows(pack(kept - 1), pack.bytes().length() - ListpackFormat.EMPTY_BYTES, size)) {
                chunk.pack().appendRange(pack, pack.first(), size);
                current.free();
            } else {
                array.set(kept++, array.get(i));
            }
        }
        array.remove(kept, to - kept);
    }

    /** Frees a chunk without counting its elements. With the last one, all of the list's memory is free. */
    void free(int index) {
        chunk(index).free();
        array.remove(index, 1);
    }

    long bytes(int samples) {
        int sampled = samples == 0 ? count() : Math.min(samples, count());
        long total = 0;
        for (int i = 0; i < sampled; i++) {
            total += chunk((int) ((long) i * count() / sampled)).footprint();
        }
        return array.bytes() + (long) ((double) total / Math.max(1, sampled) * count());
    }

    private Listpack addEmpty(int index) {
        array.insert(index, 0);
        return chunk(index).create();
    }

    private Chunk chunk(int index) {
        return chunk.at(array.cell(index));
    }

    private Chunk sideView(int index) {
        return new Chunk(storage.allocator(), storage.scratch()).at(array.cell(index));
    }
}
