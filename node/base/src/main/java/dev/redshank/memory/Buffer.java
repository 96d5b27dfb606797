package dev.redshank.memory;

import java.util.Objects;

/** A growable run of native bytes, appended at the back and consumed at the front. A closed buffer holds no memory. */
public final class Buffer implements AutoCloseable {
    public static final int MAX_BYTES = Integer.MAX_VALUE - 1024;

    private static final int MIN_CAPACITY = 512;

    /** Thrown when a buffer would have to grow beyond its limit. */
    public static final class FullException extends RuntimeException {
        public FullException() {
            super("a buffer holds at most " + MAX_BYTES + " bytes");
        }
    }

    private final Allocator allocator;
    private final Slice view = new Slice();
    private long address;
    private int capacity;
    private int start;
    private int end;
    private int limit = MAX_BYTES;
    private Runnable whenFull = () -> {};

    public Buffer(Allocator allocator) {
        this.allocator = allocator;
    }

    /** Sets the size beyond which the buffer does not grow without first running the action of {@link #whenFull}. */
    public void limit(long maxBytes) {
        limit = (int) Math.min(maxBytes, MAX_BYTES);
    }

    /** Sets the action that runs at the limit. It may throw, or make room by dropping the contents. */
    public void whenFull(Runnable action) {
        whenFull = action;
    }

    public int length() {
        return end - start;
    }

    public boolean isEmpty() {
        return end == start;
    }

    public int capacity() {
        return capacity;
    }

    /** The contents, valid until the next call on this buffer. */
    public Slice contents() {
        return view.pointAt(address + start, end - start);
    }

    /** Appends uninitialised bytes and returns them, valid until the next call on this buffer. */
    public Slice extend(int count) {
        return view.pointAt(claim(count), count);
    }

    public Buffer appendByte(int value) {
        Memory.putByte(claim(1), value);
        return this;
    }

    /** Appends a copy of the slice, which must not view this buffer. */
    public Buffer append(Slice bytes) {
        Memory.copy(bytes.address(), claim(bytes.length()), bytes.length());
        return this;
    }

    public Buffer append(byte[] bytes) {
        Memory.copy(bytes, 0, claim(bytes.length), bytes.length);
        return this;
    }

    public Buffer append(String latin1) {
        long target = claim(latin1.length());
        for (int i = 0; i < latin1.length(); i++) {
            Memory.putByte(target + i, latin1.charAt(i));
        }
        return this;
    }

    public Buffer appendDecimal(long value) {
        Decimal.write(value, extend(Decimal.length(value)));
        return this;
    }

    /** Appends the low {@code count} bytes of a word, lowest first: up to eight bytes in one store. */
    public Buffer appendPacked(long word, int count) {
        Memory.putLong(claim(Long.BYTES), word);
        end -= Long.BYTES - Objects.checkIndex(count, Long.BYTES + 1);
        return this;
    }

    /** Drops bytes from the front. */
    public void consume(int count) {
        start += Objects.checkIndex(count, length() + 1);
    }

    /** Drops bytes from the back. */
    public void truncate(int newLength) {
        end = start + Objects.checkIndex(newLength, length() + 1);
    }

    /** Empties the buffer. A small buffer keeps its memory for reuse. */
    public void clear() {
        if (capacity > SizeClasses.MAX_SMALL_BYTES) {
            close();
        }
        start = 0;
        end = 0;
    }

    /** Empties the buffer and releases its memory. It can be used again. */
    @Override
    public void close() {
        if (capacity > 0) {
            allocator.free(address, capacity);
        }
        address = 0;
        capacity = 0;
        start = 0;
        end = 0;
    }

    private long claim(int count) {
        if (count < 0 || count > capacity - end) {
            makeRoom(count);
        }
        long claimed = address + end;
        end += count;
        return claimed;
    }

    private void makeRoom(int count) {
        if ((long) length() + count > limit) {
            whenFull.run();
        }
        int length = length();
        long needed = (long) length + count;
        if (count < 0 || needed > MAX_BYTES) {
            throw new FullException();
        }
        if (start > 0) {
            Memory.copy(address + start, address, length);
            start = 0;
            end = length;
        }
        // A buffer that is more than half full grows, so the cost of moving its contents stays proportional to what is
        // appended.
        long wanted = Math.min(MAX_BYTES, Math.max(MIN_CAPACITY, Math.max(needed + Long.BYTES, 2L * length)));
        if (wanted > capacity) {
            long grown = Math.min(MAX_BYTES, Allocator.footprint(wanted));
            address = capacity == 0 ? allocator.allocate(grown) : allocator.reallocate(address, capacity, grown);
            capacity = (int) grown;
        }
    }
}
