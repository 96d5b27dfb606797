package dev.redshank.memory;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Unchecked, little-endian access to native memory. Only {@code memory} and {@code store} may use it. */
public final class Memory {
    private static final MemorySegment ALL = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);
    private static final VarHandle BYTE = ValueLayout.JAVA_BYTE.varHandle();
    private static final VarHandle SHORT = littleEndian(ValueLayout.JAVA_SHORT_UNALIGNED);
    private static final VarHandle INT = littleEndian(ValueLayout.JAVA_INT_UNALIGNED);
    private static final VarHandle LONG = littleEndian(ValueLayout.JAVA_LONG_UNALIGNED);

    private Memory() {}

    private static VarHandle littleEndian(ValueLayout layout) {
        return layout.withOrder(ByteOrder.LITTLE_ENDIAN).varHandle();
    }

    public static byte getByte(long address) {
        return (byte) BYTE.get(ALL, address);
    }

    public static int getUnsignedByte(long address) {
        return getByte(address) & 0xff;
    }

    public static int getUnsignedShort(long address) {
        return (short) SHORT.get(ALL, address) & 0xffff;
    }

    public static int getInt(long address) {
        return (int) INT.get(ALL, address);
    }

    public static long getLong(long address) {
        return (long) LONG.get(ALL, address);
    }

    public static void putByte(long address, int value) {
        BYTE.set(ALL, address, (byte) value);
    }

    public static void putShort(long address, int value) {
        SHORT.set(ALL, address, (short) value);
    }

    public static void putInt(long address, int value) {
        INT.set(ALL, address, value);
    }

    public static void putLong(long address, long value) {
        LONG.set(ALL, address, value);
    }

    /** The ranges may overlap. */
    public static void copy(long from, long to, long length) {
        if (length >= 8 && length <= 16) {
            long head = getLong(from);
            long tail = getLong(from + length - 8);
            putLong(to, head);
            putLong(to + length - 8, tail);
        } else {
            MemorySegment.copy(ALL, from, ALL, to, length);
        }
    }

    public static void copy(byte[] from, int offset, long to, int length) {
        MemorySegment.copy(from, offset, ALL, ValueLayout.JAVA_BYTE, to, length);
    }

    public static void copy(long from, byte[] to, int offset, int length) {
        MemorySegment.copy(ALL, ValueLayout.JAVA_BYTE, from, to, offset, length);
    }

    public static void fill(long address, long length, int value) {
        segment(address, length).fill((byte) value);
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
}
