package dev.redshank.commands.bitmap;

import dev.redshank.memory.Slice;
import dev.redshank.store.Value;
import dev.redshank.type.string.StringListener;

/** Bits of a string, numbered from the highest bit of its first byte. A range includes its start and not its end. */
final class Bits {
    static final long NOT_FOUND = -1;

    private Bits() {}

    /** The bytes that a string needs to hold this many bits. */
    static int bytesFor(long bits) {
        return Math.toIntExact((bits + 7) >>> 3);
    }

    /** Up to 64 bits as an unsigned number. Those past the end are zero. */
    static long read(Slice bytes, long offset, int width) {
        long value = 0;
        for (long at = offset, end = offset + width; at < end; ) {
            int taken = bitsInByte(at, end);
            int whole = at >>> 3 < bytes.length() ? bytes.get((int) (at >>> 3)) : 0;
            at += taken;
            value = value << taken | ((whole >>> (-at & 7)) & ((1 << taken) - 1));
        }
        return value;
    }

    /** Stores the low bits of a number. */
    static void write(Value string, long offset, int width, long value) {
        int first = (int) (offset >>> 3);
        StringListener.tell(string, first, bytesFor(offset + width) - first);
        Slice bytes = string.payload();
        for (long at = offset, end = offset + width; at < end; ) {
            int taken = bitsInByte(at, end);
            int index = (int) (at >>> 3);
            at += taken;
            int shift = (int) (-at & 7);
            int mask = ((1 << taken) - 1) << shift;
            bytes.put(index, (bytes.get(index) & ~mask) | ((int) (value >>> (end - at)) << shift & mask));
        }
    }

    static long count(Slice bytes, long from, long to) {
        int head = bitsToWordBoundary(from, to);
        long count = Long.bitCount(read(bytes, from, head));
        long at = from + head;
        for (; to - at >= Long.SIZE; at += Long.SIZE) {
            count += Long.bitCount(bytes.getLong((int) (at >>> 3)));
        }
        return count + Long.bitCount(read(bytes, at, (int) (to - at)));
    }

    /** The first bit of a range that is set, or that is clear, or {@link #NOT_FOUND}. */
    static long find(Slice bytes, long from, long to, boolean set) {
        long unwanted = set ? 0 : -1;
        for (long at = from; at < to; ) {
            int width = bitsToWordBoundary(at, to);
            if (width < Long.SIZE || bytes.getLong((int) (at >>> 3)) != unwanted) {
                long wanted = (read(bytes, at, width) ^ unwanted) << (Long.SIZE - width);
                if (wanted != 0) {
                    return at + Long.numberOfLeadingZeros(wanted);
                }
            }
            at += width;
        }
        return NOT_FOUND;
    }

    private static int bitsInByte(long at, long end) {
        return (int) Math.min(Byte.SIZE - (at & 7), end - at);
    }

    private static int bitsToWordBoundary(long at, long end) {
        return (int) Math.min(Long.SIZE - (at & 63), end - at);
    }
}
