package dev.redshank.type.list;

import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import dev.redshank.store.Database;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Value;
import dev.redshank.store.pack.Listpack;
import dev.redshank.store.pack.ListpackFormat;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A view of a list, valid while nothing else changes its value. A small list is one listpack in the entry, and a large
 * one is {@link Chunks}. An element that it gives out is valid until the view's next use, and one that it takes must
 * not be part of the same list.
 */
public final class ListValue {
    /** Sees elements with their index from the left, and returns whether to go on. */
    @FunctionalInterface
    public interface Visitor {
        boolean visit(long index, Slice element);
    }

    /** An element's listpack, and its index in that. */
    private record Position(int pack, int index) {}

    private final Value value;
    private @Nullable Chunks chunks;
    private @Nullable Listpack packed;

    public ListValue(Value value) {
        this.value = value;
        this.chunks = value.isStructured() ? Chunks.of(value) : null;
    }

    /** Adds an empty list under a key that {@link Database#lookupForWrite} did not find. */
    public static ListValue create(Database database, Slice key) {
        return empty(database.create(key, ListType.DEFINITION, ListpackFormat.EMPTY_BYTES));
    }

    /** An empty list whose {@link #value} is in no database until {@link Database#install}. */
    public static ListValue detached(Keyspace keyspace, Slice key) {
        return empty(keyspace.detached(key, ListType.DEFINITION, ListpackFormat.EMPTY_BYTES));
    }

    public Value value() {
        return value;
    }

    public long size() {
        return chunks == null ? packed().size() : chunks.size();
    }

    public int packCount() {
        return chunks == null ? 1 : chunks.count();
    }

    /** One of the listpacks that hold the elements, for reading. */
    public Listpack pack(int index) {
        value.storage().progress().step();
        return chunks == null ? packed() : chunks.pack(index);
    }

    public Slice get(long index) {
        Position position = locate(index);
        Listpack pack = pack(position.pack());
        return pack.get(pack.seek(position.index()));
    }

    /** The element at an end. The list must not be empty. */
    public Slice peek(End end) {
        Listpack pack = pack(end == End.LEFT ? 0 : packCount() - 1);
        return pack.get(end == End.LEFT ? pack.first() : pack.last());
    }

    public void forEach(Consumer<Slice> action) {
        scan(0, size(), End.RIGHT, (_, element) -> {
            action.accept(element);
            return true;
        });
    }

    /**
     * Visits this many elements, from an index towards an end, unless the visitor stops. The list must have that many.
     */
    public void scan(long from, long count, End towards, Visitor visitor) {
        if (count == 0) {
            return;
        }
        int step = towards == End.RIGHT ? 1 : -1;
        Position start = locate(from);
        int packIndex = start.pack();
        Listpack pack = pack(packIndex);
        int at = pack.seek(start.index());
        for (long i = 0; i < count; i++) {
            if (at == Listpack.NONE) {
                packIndex += step;
                pack = pack(packIndex);
                at = step > 0 ? pack.first() : pack.last();
            }
            if (!visitor.visit(from + i * step, pack.get(at))) {
                return;
            }
            at = step > 0 ? pack.next(at) : pack.previous(at);
        }
    }

    /** The index of the first element that equals this one, or -1. */
    public long indexOf(Slice wanted) {
        long index = 0;
        for (int i = 0; i < packCount(); i++) {
            Listpack pack = pack(i);
            int found = pack.find(pack.first(), wanted, 1);
            if (found != Listpack.NONE) {
                for (int at = pack.first(); at != found; at = pack.next(at)) {
                    index++;
                }
                return index;
            }
            index += pack.size();
        }
        return -1;
    }

    public void push(End end, Slice element) {
        reportAt(end, 0, 1);
        PackLimit limit = limit();
        if (chunks == null && limit.allows(packed(), element.length(), 1)) {
            packed().insert(end == End.LEFT ? ListpackFormat.HEADER_BYTES : packed().end(), element);
        } else {
            chunked().push(end, element, limit);
        }
    }

    /** Adds all elements of a valid listpack at the right. */
    public void pushAll(Listpack source) {
        int count = source.size();
        if (count == 0 || !limit().allows(source, 0, 0)) {
            for (int at = source.first(); at != Listpack.NONE; at = source.next(at)) {
                push(End.RIGHT, source.get(at));
            }
        } else if (chunks == null
                && limit().allows(packed(), source.bytes().length() - ListpackFormat.EMPTY_BYTES, count)) {
            packed().appendRange(source, source.first(), count);
        } else {
            Chunks large = chunked();
            large.add(source, source.first(), count);
            large.countElements(count);
        }
    }

    /** Inserts before the element with this index, which may be the size. */
    public void insert(long index, Slice element) {
        if (index == 0 || index == size()) {
            push(index == 0 ? End.LEFT : End.RIGHT, element);
            return;
        }
        report(index, 0, 1);
        Position position = locate(index);
        Listpack pack = edit(position.pack());
        if (limit().allows(pack, element.length(), 1)) {
            pack.insert(pack.seek(position.index()), element);
            settle(position.pack());
            countElements(1);
        } else {
            chunked().insertApart(position.pack(), position.index(), element, limit());
        }
    }

    public void set(long index, Slice element) {
        slicers().forEach(slicer -> slicer.element(index, element));
        Position position = locate(index);
        Listpack pack = edit(position.pack());
        if (limit().allows(pack, element.length(), 0)) {
            pack.replace(pack.seek(position.index()), element);
            settle(position.pack());
        } else {
            Chunks large = chunked();
            pack = large.edit(position.pack());
            pack.delete(pack.seek(position.index()), 1);
            large.countElements(-1);
            large.insertApart(position.pack(), position.index(), element, limit());
        }
        packIfSmall();
    }

    /** Removes this many elements from an end. The list must have that many. */
    public void drop(End end, long count) {
        reportAt(end, count, 0);
        if (chunks != null) {
            chunks.drop(end, count);
            packIfSmall();
        } else if (count > 0) {
            Listpack pack = packed();
            pack.delete(pack.seek(end == End.LEFT ? 0 : pack.size() - (int) count), (int) count);
        }
    }

    /** Removes up to this many elements that equal the given one, starting at an end, and returns how many. */
    public long remove(Slice unwanted, End from, long most) {
        int packs = packCount();
        int visited = 0;
        long removed = 0;
        long size = size();
        long passed = 0;
        for (; visited < packs && removed < most; visited++) {
            int index = from == End.LEFT ? visited : packs - 1 - visited;
            Listpack pack = pack(index);
            int elements = pack.size();
            int first = pack.find(pack.first(), unwanted, 1);
            if (first != Listpack.NONE) {
                int gone = from == End.LEFT
                        ? removeForwards(edit(index), first, unwanted, most - removed)
                        : removeBackwards(edit(index), unwanted, most - removed);
                settle(index);
                report(from == End.LEFT ? passed - removed : size - passed - elements, elements, elements - gone);
                removed += gone;
            }
            passed += elements;
        }
        if (chunks != null && removed > 0) {
            int first = from == End.LEFT ? 0 : packs - visited;
            chunks.countElements(-removed);
            chunks.compact(first, first + visited - 1, limit());
            packIfSmall();
        }
        return removed;
    }

    private void reportAt(End end, long removed, long inserted) {
        if (!slicers().isEmpty()) {
            report(end == End.LEFT ? 0 : size() - removed, removed, inserted);
        }
    }

    private void report(long index, long removed, long inserted) {
        slicers().forEach(slicer -> slicer.range(index, removed, inserted));
    }

    private List<ListSlicer> slicers() {
        return value.listeners(ListSlicer.class);
    }

    private static int removeForwards(Listpack pack, int from, Slice unwanted, long most) {
        int removed = 0;
        int at = from;
        while (removed < most && (at = pack.find(at, unwanted, 1)) != Listpack.NONE) {
            pack.delete(at, 1);
            removed++;
        }
        return removed;
    }

    private static int removeBackwards(Listpack pack, Slice unwanted, long most) {
        int removed = 0;
        for (int at = pack.last(); at != Listpack.NONE && removed < most; at = pack.previous(at)) {
            if (pack.get(at).sameBytes(unwanted)) {
                pack.delete(at, 1);
                removed++;
            }
        }
        return removed;
    }

    private static ListValue empty(Value value) {
        ListValue list = new ListValue(value);
        list.packed().clear();
        return list;
    }

    private Position locate(long index) {
        long size = size();
        boolean fromLeft = Objects.checkIndex(index, size) < size / 2;
        long distance = fromLeft ? index : size - 1 - index;
        for (int i = fromLeft ? 0 : packCount() - 1; ; i += fromLeft ? 1 : -1) {
            int count = chunks == null ? packed().size() : chunks.elements(i);
            if (distance < count) {
                return new Position(i, (int) (fromLeft ? distance : count - 1 - distance));
            }
            distance -= count;
        }
    }

    private Listpack edit(int index) {
        return chunks == null ? packed() : chunks.edit(index);
    }

    private void settle(int index) {
        if (chunks != null) {
            chunks.settle(index);
        }
    }

    private void countElements(int added) {
        if (chunks != null) {
            chunks.countElements(added);
        }
    }

    private Chunks chunked() {
        if (chunks == null) {
            Scratch scratch = value.storage().scratch();
            Listpack old = Listpack.reading(scratch.copy(value.payload()), scratch);
            chunks = Chunks.create(value);
            if (old.size() > 0) {
                chunks.add(old, old.first(), old.size());
                chunks.countElements(old.size());
            }
        }
        return chunks;
    }

    private void packIfSmall() {
        if (chunks != null && chunks.count() == 1 && limit().half().allows(chunks.pack(0), 0, 0)) {
            Slice bytes = value.storage().scratch().copy(chunks.pack(0).bytes());
            chunks.free(0);
            chunks = null;
            value.setStructured(false);
            value.resize(bytes.length()).put(0, bytes);
        }
    }

    private Listpack packed() {
        if (packed == null) {
            packed = new Listpack(value, value.storage().scratch());
        }
        return packed;
    }

    private PackLimit limit() {
        return PackLimit.of(value.storage().settings());
    }
}
