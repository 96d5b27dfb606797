package dev.redshank.store.pack;

import dev.redshank.memory.Decimal;
import dev.redshank.memory.Slice;

/**
 * The bytes of Redis's listpack, which is also its form in RDB files: total length (4), element count (2), elements,
 * 0xFF. An element is an encoding, its data, and the length of those two written to be read backwards.
 */
public final class ListpackFormat {
    public static final int HEADER_BYTES = 6;
    public static final int EMPTY_BYTES = HEADER_BYTES + 1;

    static final int COUNT = 4;
    static final int UNKNOWN_COUNT = 0xffff;
    static final int END = 0xff;

    private static final int STRING_32 = 0xf0;
    private static final int INT_16 = 0xf1;
    private static final int INT_64 = 0xf4;

    private ListpackFormat() {}

    /** Whether bytes from outside are a listpack that can be walked in both directions. */
    public static boolean isValid(Slice pack) {
        int end = pack.length() - 1;
        if (end < HEADER_BYTES || pack.getInt(0) != pack.length() || pack.get(end) != END) {
            return false;
        }
        int count = 0;
        for (int at = HEADER_BYTES; at < end; count++) {
            int first = pack.get(at);
            if (first > INT_64 || (!isInteger(first) && stringHeaderBytes(first) > end - at)) {
                return false;
            }
            int body = bodyBytes(pack, at);
            if (body <= 0 || (first == STRING_32 && body < 5) || (long) body + backLengthBytes(body) > end - at) {
                return false;
            }
            for (int i = 0; i < backLengthBytes(body); i++) {
                if (pack.get(at + body + i) != backLengthByte(body, i)) {
                    return false;
                }
            }
            at += body + backLengthBytes(body);
        }
        return pack.getUnsignedShort(COUNT) == UNKNOWN_COUNT || pack.getUnsignedShort(COUNT) == count;
    }

    /** The bytes that this element adds to a listpack. Text that spells an integer is stored as one. */
    public static int elementBytes(Slice element) {
        return Decimal.isLong(element) ? elementBytes(Decimal.toLong(element)) : stringElementBytes(element.length());
    }

    public static int elementBytes(long number) {
        return integerBodyBytes(number) + 1;
    }

    static int stringElementBytes(int length) {
        int body = stringHeaderBytesFor(length) + length;
        return body + backLengthBytes(body);
    }

    static boolean isInteger(int first) {
        return first < 0x80 || (first & 0xe0) == 0xc0 || first > STRING_32;
    }

    static int stringHeaderBytes(int first) {
        return first < 0xc0 ? 1 : first < STRING_32 ? 2 : 5;
    }

    /** The bytes of the element at this offset, without its backward length. */
    static int bodyBytes(Slice pack, int at) {
        int first = pack.get(at);
        if (first < 0xc0) {
            return first < 0x80 ? 1 : 1 + (first & 0x3f);
        }
        if (first < STRING_32) {
            return first < 0xe0 ? 2 : 2 + ((first & 0x0f) << 8 | pack.get(at + 1));
        }
        return first == STRING_32 ? 5 + pack.getInt(at + 1) : first == INT_64 ? 9 : 3 + first - INT_16;
    }

    static int after(Slice pack, int at) {
        int body = bodyBytes(pack, at);
        return at + body + backLengthBytes(body);
    }

    static int before(Slice pack, int at) {
        int body = 0;
        int back = 0;
        int part;
        do {
            part = pack.get(at - 1 - back);
            body |= (part & 0x7f) << (7 * back++);
        } while (part >= 0x80);
        return at - back - body;
    }

    static long readInteger(Slice pack, int at) {
        int first = pack.get(at);
        if (first < 0x80) {
            return first;
        }
        if (first < 0xe0) {
            return ((first & 0x1fL) << 8 | pack.get(at + 1)) << 51 >> 51;
        }
        int bytes = bodyBytes(pack, at) - 1;
        long value = (byte) pack.get(at + bytes);
        for (int i = bytes - 1; i > 0; i--) {
            value = value << 8 | pack.get(at + i);
        }
        return value;
    }

    static void writeInteger(Slice pack, int at, long number) {
        int body = integerBodyBytes(number);
        if (body == 1) {
            pack.put(at, (int) number);
        } else if (body == 2) {
            pack.put(at, 0xc0 | ((int) (number >> 8) & 0x1f));
            pack.put(at + 1, (int) number);
        } else {
            pack.put(at, body == 9 ? INT_64 : INT_16 + body - 3);
            for (int i = 1; i < body; i++) {
                pack.put(at + i, (int) (number >> (8 * (i - 1))));
            }
        }
        pack.put(at + body, body);
    }

    static void writeString(Slice pack, int at, Slice text) {
        int length = text.length();
        int header = stringHeaderBytesFor(length);
        if (header == 1) {
            pack.put(at, 0x80 | length);
        } else if (header == 2) {
            pack.put(at, 0xe0 | length >> 8);
            pack.put(at + 1, length);
        } else {
            pack.put(at, STRING_32);
            pack.putInt(at + 1, length);
        }
        pack.put(at + header, text);
        int body = header + length;
        for (int i = 0; i < backLengthBytes(body); i++) {
            pack.put(at + body + i, backLengthByte(body, i));
        }
    }

    private static int stringHeaderBytesFor(int length) {
        return length < 64 ? 1 : length < 4096 ? 2 : 5;
    }

    private static int integerBodyBytes(long number) {
        if (number >= 0 && number < 128) {
            return 1;
        }
        int bits = Long.SIZE + 1 - Long.numberOfLeadingZeros(number < 0 ? ~number : number);
        return bits <= 13 ? 2 : bits <= 32 ? 1 + (bits + 7) / 8 : 9;
    }

    /**
     * The size of an element's backward length. As in Redis's files, each limit after the first is one less than seven
     * bits a byte allow.
     */
    private static int backLengthBytes(int body) {
        return body < 128 ? 1 : body < 16383 ? 2 : body < 2097151 ? 3 : body < 268435455 ? 4 : 5;
    }

    private static int backLengthByte(int body, int index) {
        return (body >>> (7 * (backLengthBytes(body) - 1 - index)) & 0x7f) | (index == 0 ? 0 : 0x80);
    }
}
