package dev.redshank.type.list;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Scratch;
import dev.redshank.rdb.DeferredString;
import dev.redshank.rdb.RdbOutput;
import dev.redshank.rdb.ValueWriter;
import dev.redshank.store.Value;
import dev.redshank.store.pack.Listpack;
import dev.redshank.store.pack.PointerArray;
import java.util.HashMap;
import java.util.Map;

/**
 * Writes a large list, a node for each chunk. A chunk that is about to change is copied, if its turn has yet to come.
 * {@link Chunks} reports each change to its array, so that the writer can tell the original chunks from new ones.
 */
final class ListWriter extends ValueWriter {
    /** Stands in {@link #origins} for a chunk that is new or has changed. */
    private static final long NO_ORIGIN = -1;

    private record Copy(int container, DeferredString bytes) {}

    private final int nodes;
    private final Map<Integer, Copy> copies = new HashMap<>();

    /** Holds the root of {@link #origins}, from the first edit on. Until then each chunk is at its original index. */
    private final Buffer originsRoot;

    private int next;

    /** The index of chunk {@link #next} is this or higher. */
    private int searchFrom;

    ListWriter(Value value, RdbOutput format) {
        super(value, format);
        this.nodes = Chunks.of(value).count();
        this.originsRoot = new Buffer(value.storage().diskQueues());
    }

    void beforeChange(int index) {
        int origin = (int) origins().get(index);
        origins().set(index, NO_ORIGIN);
        if (origin >= next) {
            Scratch scratch = value().storage().scratch();
            int mark = scratch.mark();
            Listpack pack = Chunks.of(value()).pack(index);
            copies.put(origin, new Copy(ListCodec.containerOf(pack), copyOf(ListCodec.bytesOf(pack))));
            scratch.releaseTo(mark);
        }
        detach(origin);
    }

    void inserted(int index) {
        origins().insert(index, NO_ORIGIN);
    }

    void moved(int from, int to) {
        origins().set(to, origins().get(from));
        searchFrom = Math.min(searchFrom, to);
    }

    void removed(int index, int count) {
        origins().remove(index, count);
        searchFrom = Math.max(0, searchFrom - count);
    }

    @Override
    protected boolean writeSlice() {
        if (next == nodes) {
            return false;
        }
        Copy copy = copies.remove(next);
        if (copy == null) {
            Listpack pack = Chunks.of(value()).pack(indexOfNext());
            out.length(ListCodec.containerOf(pack));
            writeString(ListCodec.bytesOf(pack), () -> next);
        } else {
            out.length(copy.container());
            out.add(copy.bytes());
        }
        return ++next < nodes;
    }

    @Override
    public void close() {
        copies.values().forEach(copy -> copy.bytes().close());
        if (!originsRoot.isEmpty()) {
            origins().remove(0, origins().size());
        }
        originsRoot.close();
        super.close();
    }

    private int indexOfNext() {
        if (originsRoot.isEmpty()) {
            return next;
        }
        PointerArray origins = origins();
        while (origins.get(searchFrom) != next) {
            searchFrom++;
        }
        return searchFrom;
    }

    /** The original index of each of the list's chunks. */
    private PointerArray origins() {
        boolean isNew = originsRoot.isEmpty();
        if (isNew) {
            originsRoot.extend(PointerArray.ROOT_BYTES).fill(0, PointerArray.ROOT_BYTES, 0);
        }
        PointerArray origins = new PointerArray(
                value().storage().diskQueues(), originsRoot.contents().address());
        for (int i = 0; isNew && i < nodes; i++) {
            origins.insert(i, i);
        }
        return origins;
    }
}
