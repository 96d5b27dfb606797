package dev.redshank.type.set;

import dev.redshank.memory.Slice;
import dev.redshank.store.ElementTable;
import dev.redshank.store.pack.Resizable;

/**
 * Redis's packed set of integers, which is also its form in RDB files: the width of an integer (4), their count (4),
 * and the integers in rising order.
 */
public final class Intset {
    static final int MAX_ENTRIES = ElementTable.MAX_PACKED_BYTES / Long.BYTES;

    private static final int COUNT = 4;
    private static final int HEADER_BYTES = 8;

    private Intset() {}

    /** Whether bytes from outside are an intset. */
    public static boolean isValid(Slice set) {
        if (set.length() < HEADER_BYTES
                || !isIntset(set)
                || HEADER_BYTES + (long) size(set) * width(set) != set.length()) {
            return false;
        }
        for (int i = 1; i < size(set); i++) {
            if (get(set, i - 1) >= get(set, i)) {
                return false;
            }
        }
        return true;
    }

    public static int size(Slice set) {
        return set.getInt(COUNT);
    }

    public static long get(Slice set, int index) {
        return read(set, width(set), index);
    }

    /** Tells an intset from a listpack, which starts with its length, and is never 2, 4 or 8 bytes long. */
    static boolean isIntset(Slice packed) {
        int width = width(packed);
        return width == Short.BYTES || width == Integer.BYTES || width == Long.BYTES;
    }

    static void clear(Resizable host) {
        reshape(host, Short.BYTES, 0);
    }

    /** The number's index, or the complement of the index that it would get. */
    static int search(Slice set, long number) {
        int width = width(set);
        int low = 0;
        int high = size(set) - 1;
        while (low <= high) {
            int middle = (low + high) >>> 1;
            long found = read(set, width, middle);
            if (found == number) {
                return middle;
            } else if (found < number) {
                low = middle + 1;
            } else {
                high = middle - 1;
            }
        }
        return ~low;
    }

    static void insert(Resizable host, int index, long number) {
        int size = size(host.payload());
        int oldWidth = width(host.payload());
        int width = Math.max(oldWidth, number == (short) number ? 2 : number == (int) number ? 4 : 8);
        Slice set = reshape(host, width, size + 1);
        for (int i = size - 1; width != oldWidth && i >= 0; i--) {
            write(set, width, i, read(set, oldWidth, i));
        }
        set.move(offset(width, index), offset(width, index + 1), (size - index) * width);
        write(set, width, index, number);
    }

    static void delete(Resizable host, int index) {
        Slice set = host.payload();
        int width = width(set);
        set.move(offset(width, index + 1), offset(width, index), (size(set) - index - 1) * width);
        reshape(host, width, size(set) - 1);
    }

    private static Slice reshape(Resizable host, int width, int size) {
        Slice set = host.resize(offset(width, size));
        set.putInt(0, width);
        set.putInt(COUNT, size);
        return set;
    }

    private static int width(Slice set) {
        return set.getInt(0);
    }

    private static int offset(int width, int index) {
        return HEADER_BYTES + index * width;
    }

    private static long read(Slice set, int width, int index) {
        int at = offset(width, index);
        return width == 2 ? (short) set.getUnsignedShort(at) : width == 4 ? set.getInt(at) : set.getLong(at);
    }

    private static void write(Slice set, int width, int index, long number) {
        switch (width) {
            case 2 -> set.putShort(offset(width, index), (int) number);
            case 4 -> set.putInt(offset(width, index), (int) number);
            default -> set.putLong(offset(width, index), number);
        }
    }
}
