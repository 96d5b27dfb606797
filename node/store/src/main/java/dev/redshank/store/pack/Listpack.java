package dev.redshank.store.pack;

import dev.redshank.memory.Decimal;
import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import org.jspecify.annotations.Nullable;

/**
 * Reads and edits a packed sequence of strings (see {@link ListpackFormat}). Elements are named by their offset, and an
 * edit shifts the offsets after it. What is inserted must not be a view of the same listpack.
 */
public final class Listpack {
    /** The offset that stands for no element. */
    public static final int NONE = -1;

    private final Resizable host;
    private final Scratch scratch;
    private final Slice element = new Slice();
    private @Nullable Slice digits;

    public Listpack(Resizable host, Scratch scratch) {
        this.host = host;
        this.scratch = scratch;
    }

    /** A listpack over valid bytes that will only be read. */
    public static Listpack reading(Slice bytes, Scratch scratch) {
        return new Listpack(
                new Resizable() {
                    @Override
                    public Slice payload() {
                        return bytes;
                    }

                    @Override
                    public Slice resize(int length) {
                        throw new IllegalStateException("this listpack is read-only");
                    }
                },
                scratch);
    }

    /** An empty listpack in scratch memory, which must not grow beyond {@code maxBytes}. */
    public static Listpack temporary(int maxBytes, Scratch scratch) {
        Slice block = scratch.allocate(maxBytes);
        Slice used = new Slice();
        Resizable host = new Resizable() {
            @Override
            public Slice payload() {
                return used;
            }

            @Override
            public Slice resize(int length) {
                return used.view(block, 0, length);
            }
        };
        return new Listpack(host, scratch).clear();
    }

    /** Makes the host an empty listpack. */
    public Listpack clear() {
        Slice pack = host.resize(ListpackFormat.EMPTY_BYTES);
        pack.putInt(0, ListpackFormat.EMPTY_BYTES);
        pack.putShort(ListpackFormat.COUNT, 0);
        pack.put(ListpackFormat.HEADER_BYTES, ListpackFormat.END);
        return this;
    }

    public Slice bytes() {
        return host.payload();
    }

    public int size() {
        int count = bytes().getUnsignedShort(ListpackFormat.COUNT);
        if (count == ListpackFormat.UNKNOWN_COUNT) {
            count = 0;
            for (int at = first(); at != NONE; at = next(at)) {
                count++;
            }
        }
        return count;
    }

    public int first() {
        return end() == ListpackFormat.HEADER_BYTES ? NONE : ListpackFormat.HEADER_BYTES;
    }

    public int last() {
        return previous(end());
    }

    /** The offset after the last element, where an insert appends. */
    public int end() {
        return bytes().length() - 1;
    }

    public int next(int at) {
        Slice pack = bytes();
        int next = ListpackFormat.after(pack, at);
        return next == pack.length() - 1 ? NONE : next;
    }

    public int previous(int at) {
        return at == ListpackFormat.HEADER_BYTES ? NONE : ListpackFormat.before(bytes(), at);
    }

    /** The offset of the element with this index from 0, or {@link #NONE}. */
    public int seek(int index) {
        int size = size();
        if (index < 0 || index >= size) {
            return NONE;
        }
        if (index <= size / 2) {
            return skip(ListpackFormat.HEADER_BYTES, index);
        }
        Slice pack = bytes();
        int at = end();
        for (int i = size; i > index; i--) {
            at = ListpackFormat.before(pack, at);
        }
        return at;
    }

    /** The offset this many elements further on, which may be {@link #end}. */
    public int skip(int from, int elements) {
        Slice pack = bytes();
        int at = from;
        for (int i = 0; i < elements; i++) {
            at = ListpackFormat.after(pack, at);
        }
        return at;
    }

    public boolean isInteger(int at) {
        return ListpackFormat.isInteger(bytes().get(at));
    }

    /** The element at this offset as a number. {@link #isInteger} must hold for it. */
    public long integer(int at) {
        return ListpackFormat.readInteger(bytes(), at);
    }

    /** The element as text, valid until the next read or edit through this object. */
    public Slice get(int at) {
        Slice pack = bytes();
        if (!ListpackFormat.isInteger(pack.get(at))) {
            return string(pack, at);
        }
        if (digits == null) {
            digits = scratch.allocate(Decimal.MAX_LENGTH);
        }
        long number = ListpackFormat.readInteger(pack, at);
        Decimal.write(number, element.view(digits, 0, Decimal.length(number)));
        return element;
    }

    /** The first element that equals the wanted one, looking at every {@code stride}th from an offset or NONE. */
    public int find(int from, Slice wanted, int stride) {
        boolean numeric = Decimal.isLong(wanted);
        return find(from, wanted, numeric, numeric ? Decimal.toLong(wanted) : 0, stride);
    }

    /** Finds an element that is stored as this text or, if {@code numeric}, as this number. */
    public int find(int from, Slice wanted, boolean numeric, long number, int stride) {
        Slice pack = bytes();
        int end = pack.length() - 1;
        for (int at = from == NONE ? end : from; at < end; ) {
            boolean equal = ListpackFormat.isInteger(pack.get(at))
                    ? numeric && ListpackFormat.readInteger(pack, at) == number
                    : string(pack, at).sameBytes(wanted);
            if (equal) {
                return at;
            }
            for (int i = 0; i < stride && at < end; i++) {
                at = ListpackFormat.after(pack, at);
            }
        }
        return NONE;
    }

    public void append(Slice text) {
        insert(end(), text);
    }

    /** Appends an element as text, even if it spells a number. */
    public void appendAsText(Slice text) {
        writeText(end(), end(), text, 1);
    }

    public void append(long number) {
        insert(end(), number);
    }

    /** Inserts before the element at this offset, and returns the offset that element has now. */
    public int insert(int at, Slice text) {
        return write(at, at, text, 1);
    }

    public int insert(int at, long number) {
        return write(at, at, number, 1);
    }

    /** Replaces the element at this offset, and returns the offset after the new one. */
    public int replace(int at, Slice text) {
        return write(at, skip(at, 1), text, 0);
    }

    public int replace(int at, long number) {
        return write(at, skip(at, 1), number, 0);
    }

    /** Deletes elements from this offset on. The listpack must have that many. */
    public void delete(int at, int elements) {
        splice(at, skip(at, elements), 0, -elements);
    }

    /** Appends this many elements of another listpack, from an offset in it, without decoding them. */
    public void appendRange(Listpack source, int from, int elements) {
        int length = source.skip(from, elements) - from;
        int at = end();
        splice(at, at, length, elements).put(at, source.bytes().part(from, length));
    }

    private Slice string(Slice pack, int at) {
        int header = ListpackFormat.stringHeaderBytes(pack.get(at));
        return element.view(pack, at + header, ListpackFormat.bodyBytes(pack, at) - header);
    }

    private int write(int from, int to, Slice text, int addedElements) {
        return Decimal.isLong(text)
                ? write(from, to, Decimal.toLong(text), addedElements)
                : writeText(from, to, text, addedElements);
    }

    private int writeText(int from, int to, Slice text, int addedElements) {
        int length = ListpackFormat.stringElementBytes(text.length());
        ListpackFormat.writeString(splice(from, to, length, addedElements), from, text);
        return from + length;
    }

    private int write(int from, int to, long number, int addedElements) {
        int length = ListpackFormat.elementBytes(number);
        ListpackFormat.writeInteger(splice(from, to, length, addedElements), from, number);
        return from + length;
    }

    /** Replaces a range of bytes with this many uninitialised bytes. */
    private Slice splice(int from, int to, int length, int addedElements) {
        Slice pack = bytes();
        int oldLength = pack.length();
        int newLength = Math.addExact(oldLength, length - (to - from));
        if (newLength > oldLength) {
            pack = host.resize(newLength);
        }
        if (newLength != oldLength) {
            pack.move(to, from + length, oldLength - to);
        }
        if (newLength < oldLength) {
            pack = host.resize(newLength);
        }
        pack.putInt(0, newLength);
        int count = pack.getUnsignedShort(ListpackFormat.COUNT);
        if (count != ListpackFormat.UNKNOWN_COUNT) {
            pack.putShort(ListpackFormat.COUNT, Math.min(count + addedElements, ListpackFormat.UNKNOWN_COUNT));
        }
        return pack;
    }
}
