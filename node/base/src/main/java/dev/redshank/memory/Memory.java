package dev.redshank.memory;

import java.lang.foreign.MemorySegment;
import java.util.Objects;
import jdk.internal.misc.Unsafe;

/**
 * Unchecked, little-endian access to native memory. Only {@code memory}, {@code store} and the representations of the
 * value types may use it.
 *
 * <p>It uses the JDK's own primitives. A {@link MemorySegment} reaches the same instruction through a deep chain of
 * calls, which the JIT must inline at every access, and which is slow until it has.
 */
public final class Memory {
    private static final MemorySegment ALL = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);
    private static final Unsafe RAW = Unsafe.getUnsafe();
    private static final int SMALLEST_PAGE_BYTES = 4096;

    static {
        if (RAW.isBigEndian()) {
            throw new LinkageError("Redshank needs a little-endian processor");
        }
    }

    private Memory() {}

    public static byte getByte(long address) {
        return RAW.getByte(address);
    }

    public static int getUnsignedByte(long address) {
        return getByte(address) & 0xff;
    }

    public static int getUnsignedShort(long address) {
        return RAW.getShort(address) & 0xffff;
    }

    public static int getInt(long address) {
        return RAW.getInt(address);
    }

    public static long getLong(long address) {
        return RAW.getLong(address);
    }

    /**
     * Pulls in the cache lines of the address and of one a little further on, which is kept within the same page so that
     * it is mapped. The caller must store the result, or the compiler drops the loads.
     */
    public static int touch(long address, int further) {
        return getByte(address) + getByte(Math.min(address + further, address | (SMALLEST_PAGE_BYTES - 1)));
    }

    public static void putByte(long address, int value) {
        RAW.putByte(address, (byte) value);
    }

    public static void putShort(long address, int value) {
        RAW.putShort(address, (short) value);
    }

    public static void putInt(long address, int value) {
        RAW.putInt(address, value);
    }

    public static void putLong(long address, long value) {
        RAW.putLong(address, value);
    }

    /** Copies bytes between two ranges, which may overlap. */
    public static void copy(long from, long to, long length) {
        if (length >= 8 && length <= 16) {
            long head = getLong(from);
            long tail = getLong(from + length - 8);
            putLong(to, head);
            putLong(to + length - 8, tail);
        } else {
            RAW.copyMemory(from, to, length);
        }
    }

    public static void copy(byte[] from, int offset, long to, int length) {
        RAW.copyMemory(from, within(from, offset, length), null, to, length);
    }

    public static void copy(long from, byte[] to, int offset, int length) {
        RAW.copyMemory(null, from, to, within(to, offset, length), length);
    }

    public static void fill(long address, long length, int value) {
        RAW.setMemory(address, length, (byte) value);
    }

    public static boolean equal(long left, long right, int length) {
        if (length < 8) {
            return compare(left, length, right, length) == 0;
        }
        int last = length - 8;
        for (int i = 0; i < last; i += 8) {
            if (getLong(left + i) != getLong(right + i)) {
                return false;
            }
        }
        return getLong(left + last) == getLong(right + last);
    }

    /** Orders by unsigned bytes, then by length. */
    public static int compare(long left, int leftLength, long right, int rightLength) {
        int common = Math.min(leftLength, rightLength);
        int i = 0;
        while (i + 8 <= common && getLong(left + i) == getLong(right + i)) {
            i += 8;
        }
        for (; i < common; i++) {
            int difference = getUnsignedByte(left + i) - getUnsignedByte(right + i);
            if (difference != 0) {
                return difference;
            }
        }
        return Integer.compare(leftLength, rightLength);
    }

    static MemorySegment segment(long address, long length) {
        return ALL.asSlice(address, length);
    }

    private static long within(byte[] array, int offset, int length) {
        return Unsafe.ARRAY_BYTE_BASE_OFFSET + Objects.checkFromIndexSize(offset, length, array.length);
    }
}
