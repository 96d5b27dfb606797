package dev.redshank.rdb;

import dev.redshank.memory.Decimal;
import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import java.io.IOException;

/**
 * Reads the packed sequence that Redis wrote before 7.0: total length (4), offset of the last element (4), count (2),
 * elements, 0xFF. An element is the length of the one before it, an encoding, and its data.
 */
public final class Ziplist {
    private static final int TAIL = 4;
    private static final int COUNT = 8;
    private static final int HEADER_BYTES = 10;
    private static final int UNKNOWN_COUNT = 0xffff;
    private static final int LONG_PREVIOUS = 0xfe;
    private static final int END = 0xff;
    private static final int FIRST_IMMEDIATE = 0xf1;
    private static final int LAST_IMMEDIATE = 0xfd;

    /** Takes an element, which is valid until it returns. An integer arrives as its digits. */
    @FunctionalInterface
    public interface ElementVisitor {
        void accept(Slice element) throws IOException;
    }

    private final Slice bytes;
    private final Slice digits;
    private final Slice taken = new Slice();
    private int position = HEADER_BYTES;

    private Ziplist(Slice bytes, Scratch scratch) {
        this.bytes = bytes;
        this.digits = scratch.allocate(Decimal.MAX_LENGTH);
    }

    /** Visits each element. It validates on the way, so the visitor may see elements before damage is found. */
    public static void forEach(Slice bytes, Scratch scratch, ElementVisitor visitor) throws IOException {
        int length = bytes.length();
        if (length <= HEADER_BYTES || bytes.getInt(0) != length || bytes.get(length - 1) != END) {
            throw new CorruptDataException("a ziplist's header does not match its length");
        }
        new Ziplist(bytes, scratch).visitAll(visitor);
    }

    private void visitAll(ElementVisitor visitor) throws IOException {
        int count = 0;
        int last = HEADER_BYTES;
        for (; position < bytes.length() - 1; count++) {
            int start = position;
            if (previousLength() != start - last) {
                throw new CorruptDataException("a ziplist's element misstates the length of the one before it");
            }
            last = start;
            visitor.accept(element());
        }
        int declared = bytes.getUnsignedShort(COUNT);
        if (bytes.getInt(TAIL) != last || (declared != UNKNOWN_COUNT && declared != count)) {
            throw new CorruptDataException("a ziplist's header does not match its elements");
        }
    }

    private int previousLength() throws CorruptDataException {
        int first = take(1).get(0);
        if (first == END) {
            throw new CorruptDataException("a ziplist ends before its last byte");
        }
        return first == LONG_PREVIOUS ? take(4).getInt(0) : first;
    }

    private Slice element() throws CorruptDataException {
        int encoding = take(1).get(0);
        return switch (encoding >> 6) {
            case 0 -> take(encoding);
            case 1 -> take((encoding & 0x3f) << 8 | take(1).get(0));
            case 2 -> take(Integer.reverseBytes(take(4).getInt(0)));
            default -> spell(integer(encoding));
        };
    }

    private long integer(int encoding) throws CorruptDataException {
        if (encoding >= FIRST_IMMEDIATE && encoding <= LAST_IMMEDIATE) {
            return (long) encoding - FIRST_IMMEDIATE;
        }
        return switch (encoding) {
            case 0xfe -> (byte) take(1).get(0);
            case 0xc0 -> (short) take(2).getUnsignedShort(0);
            case 0xf0 -> take(2).getUnsignedShort(0) | (byte) take(1).get(0) << 16;
            case 0xd0 -> take(4).getInt(0);
            case 0xe0 -> take(8).getLong(0);
            default -> throw new CorruptDataException("a ziplist's element has the unknown encoding " + encoding);
        };
    }

    private Slice spell(long number) {
        Decimal.write(number, taken.view(digits, 0, Decimal.length(number)));
        return taken;
    }

    private Slice take(int count) throws CorruptDataException {
        if (count < 0 || count > bytes.length() - 1 - position) {
            throw new CorruptDataException("a ziplist's element runs past its end");
        }
        taken.view(bytes, position, count);
        position += count;
        return taken;
    }
}
