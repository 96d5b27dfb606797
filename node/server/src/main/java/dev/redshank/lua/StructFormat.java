package dev.redshank.lua;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import java.lang.foreign.MemorySegment;

/** Walks the format string of the {@code struct} library, one item of data at a time. */
final class StructFormat {
    private static final int MAX_INTEGER_BYTES = 32;

    private final MemorySegment format;
    private int position;
    private int alignment = 1;
    private boolean bigEndian;
    private char option;
    private int size;

    StructFormat(MemorySegment format) {
        this.format = format;
    }

    boolean next() {
        while (peek() != 0) {
            option = peek();
            position++;
            switch (option) {
                case ' ' -> {}
                case '>', '<' -> bigEndian = option == '>';
                case '!' -> readAlignment();
                default -> {
                    size = readSize();
                    return true;
                }
            }
        }
        return false;
    }

    char option() {
        return option;
    }

    /** Returns the item's size, or zero for a string whose length is not in the format. */
    int size() {
        return size;
    }

    /** The bytes to skip before this item, if it would start at this offset. */
    int padding(long offset) {
        int unit = option == 'c' || size == 0 ? 1 : Math.min(size, alignment);
        return (int) ((unit - (offset & (unit - 1))) & (unit - 1));
    }

    /** Returns the offset within the item of a number's byte, where rank 0 is the least significant. */
    int offsetOfByte(int rank) {
        return bigEndian ? size - 1 - rank : rank;
    }

    private int readSize() {
        return switch (option) {
            case 'b', 'B', 'x' -> 1;
            case 'h', 'H' -> 2;
            case 'f' -> 4;
            case 'l', 'L', 'T', 'd' -> 8;
            case 's' -> 0;
            case 'c' -> readNumber(1);
            case 'i', 'I' -> {
                int bytes = readNumber(4);
                if (bytes > MAX_INTEGER_BYTES) {
                    throw LuaError.message("integral size " + bytes + " is larger than limit of " + MAX_INTEGER_BYTES);
                }
                yield bytes;
            }
            default -> throw LuaError.argument(1, "invalid format option '" + option + "'");
        };
    }

    private void readAlignment() {
        alignment = readNumber(Long.BYTES);
        if (Integer.bitCount(alignment) != 1) {
            throw LuaError.message("alignment " + alignment + " is not a power of 2");
        }
    }

    private int readNumber(int ifAbsent) {
        int start = position;
        long number = 0;
        for (; peek() >= '0' && peek() <= '9'; position++) {
            number = number * 10 + peek() - '0';
            if (number > Integer.MAX_VALUE) {
                throw LuaError.message("integral size overflow");
            }
        }
        return position == start ? ifAbsent : (int) number;
    }

    private char peek() {
        return position < format.byteSize() ? (char) (format.get(JAVA_BYTE, position) & 0xFF) : 0;
    }
}
