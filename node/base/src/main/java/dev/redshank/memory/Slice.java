package dev.redshank.memory;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.Objects;

/**
 * A bounds-checked, reusable view of native bytes. It owns nothing: whoever hands one out says how long it stays valid.
 * Numbers are little-endian. As a {@code String}, bytes are always one Latin-1 character each (see {@link Text}).
 */
public final class Slice {
    /** A system call that reads native bytes, and keeps no hold on them. */
    @FunctionalInterface
    public interface Sink {
        /** Returns how many bytes the call took. */
        int take(long address, int length) throws IOException;
    }

    private static final int UNKNOWN = -1;

    private long address;
    private int length;

    // A key's hash and slot are needed for prefetching, routing and lookup, so they are computed once.
    private long hash = UNKNOWN;
    private int slot = UNKNOWN;

    /** Points the view at raw memory. Only code that may use {@link Memory} may call this. */
    public Slice pointAt(long newAddress, int newLength) {
        address = newAddress;
        length = newLength;
        forgetHashes();
        return this;
    }

    /** The raw address. Only code that may use {@link Memory} may call this. */
    public long address() {
        return address;
    }

    /** Views a part of another slice, which may be this one. */
    public Slice view(Slice source, int offset, int newLength) {
        return pointAt(source.checked(offset, newLength), newLength);
    }

    /** Views a part of a direct buffer, which the caller keeps alive. */
    public Slice view(ByteBuffer direct, int offset, int newLength) {
        MemorySegment whole = MemorySegment.ofBuffer(direct.duplicate().clear());
        if (!whole.isNative()) {
            throw new IllegalArgumentException("not a direct buffer");
        }
        return pointAt(whole.asSlice(offset, newLength).address(), newLength);
    }

    /** A new view of a part of this one. */
    public Slice part(int offset, int partLength) {
        return new Slice().view(this, offset, partLength);
    }

    public int length() {
        return length;
    }

    public boolean isEmpty() {
        return length == 0;
    }

    /** The byte at this index, from 0 to 255. */
    public int get(int index) {
        return Memory.getUnsignedByte(address + Objects.checkIndex(index, length));
    }

    public int getUnsignedShort(int index) {
        return Memory.getUnsignedShort(checked(index, 2));
    }

    public int getInt(int index) {
        return Memory.getInt(checked(index, 4));
    }

    public long getLong(int index) {
        return Memory.getLong(checked(index, 8));
    }

    public void put(int index, int value) {
        Memory.putByte(writable(index, 1), value);
    }

    public void putShort(int index, int value) {
        Memory.putShort(writable(index, 2), value);
    }

    public void putInt(int index, int value) {
        Memory.putInt(writable(index, 4), value);
    }

    public void putLong(int index, long value) {
        Memory.putLong(writable(index, 8), value);
    }

    /** Copies the source to this index. The two slices may overlap. */
    public void put(int index, Slice source) {
        Memory.copy(source.address, writable(index, source.length), source.length);
    }

    public void put(int index, byte[] source, int offset, int count) {
        Memory.copy(source, offset, writable(index, count), count);
    }

    /** Copies bytes within this slice; the ranges may overlap. */
    public void move(int from, int to, int count) {
        Memory.copy(checked(from, count), writable(to, count), count);
    }

    public void fill(int index, int count, int value) {
        Memory.fill(writable(index, count), count, value);
    }

    /** The first index of this byte at or after {@code from}, or -1. */
    public int indexOf(int value, int from) {
        for (int i = from; i < length; i++) {
            if (get(i) == value) {
                return i;
            }
        }
        return -1;
    }

    public boolean sameBytes(Slice other) {
        return length == other.length && Memory.equal(address, other.address, length);
    }

    /** Orders by unsigned bytes, then by length. */
    public int compareBytes(Slice other) {
        return Memory.compare(address, length, other.address, other.length);
    }

    /** Whether this is the given ASCII keyword, in any letter case. */
    public boolean is(String keyword) {
        if (length != keyword.length()) {
            return false;
        }
        for (int i = 0; i < length; i++) {
            if (Text.lowerCase(Memory.getUnsignedByte(address + i)) != Text.lowerCase(keyword.charAt(i))) {
                return false;
            }
        }
        return true;
    }

    /** See {@link KeyHash}. */
    public long hash() {
        if (hash == UNKNOWN) {
            hash = KeyHash.of(address, length);
        }
        return hash;
    }

    /** The cluster slot of this key. */
    public int slot() {
        if (slot == UNKNOWN) {
            slot = HashSlot.of(address, length);
        }
        return slot;
    }

    public void copyTo(int index, byte[] target, int offset, int count) {
        Memory.copy(checked(index, count), target, offset, count);
    }

    /**
     * A copy on the heap. Like {@link #toString}, it throws {@link HeapShare.TooLargeException} rather than fill the
     * heap.
     */
    public byte[] toByteArray() {
        HeapShare.checkCopy(length);
        byte[] bytes = new byte[length];
        copyTo(0, bytes, 0, length);
        return bytes;
    }

    /** The same bytes for APIs of the JDK and Netty, valid as long as this view is. */
    public ByteBuffer asByteBuffer() {
        return asSegment().asByteBuffer();
    }

    /** Returns how many bytes the sink took. */
    public int offerTo(Sink sink) throws IOException {
        return sink.take(address, length);
    }

    /** The same bytes for foreign functions, valid as long as this view is. */
    public MemorySegment asSegment() {
        return Memory.segment(address, length);
    }

    /** ASCII letters in lower case, for switching on a keyword. */
    public String toLowerCase() {
        return Text.lowerCase(toString());
    }

    @Override
    public String toString() {
        return new String(toByteArray(), ISO_8859_1);
    }

    private long checked(int index, int count) {
        return address + Objects.checkFromIndexSize(index, count, length);
    }

    private long writable(int index, int count) {
        forgetHashes();
        return checked(index, count);
    }

    private void forgetHashes() {
        hash = UNKNOWN;
        slot = UNKNOWN;
    }
}
