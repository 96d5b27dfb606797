package dev.redshank.type.hash;

import dev.redshank.memory.Slice;
import dev.redshank.rdb.CorruptDataException;
import dev.redshank.rdb.Ziplist;
import java.io.IOException;

/**
 * Reads the packed hash that Redis wrote before 2.6: a count of pairs (1), the pairs, 0xFF. A pair is a length, the
 * field, a length, the number of unused bytes (1), the value, and the unused bytes.
 */
final class Zipmap {
    private static final int BIG = 254;
    private static final int END = 255;

    private final Slice bytes;
    private final Slice taken = new Slice();
    private int position = 1;

    private Zipmap(Slice bytes) {
        this.bytes = bytes;
    }

    /** Visits fields and values in turn, and validates as it goes. */
    static void forEach(Slice bytes, Ziplist.ElementVisitor visitor) throws IOException {
        if (bytes.length() < 2 || bytes.get(bytes.length() - 1) != END) {
            throw new CorruptDataException("a zipmap lacks its end mark");
        }
        int pairs = new Zipmap(bytes).visitAll(visitor);
        if (bytes.get(0) != BIG && bytes.get(0) != pairs) {
            throw new CorruptDataException("a zipmap's count does not match its pairs");
        }
    }

    private int visitAll(Ziplist.ElementVisitor visitor) throws IOException {
        int pairs = 0;
        for (; position < bytes.length() - 1; pairs++) {
            visitor.accept(take(length()));
            int valueLength = length();
            int unused = take(1).get(0);
            visitor.accept(take(valueLength));
            take(unused);
        }
        return pairs;
    }

    private int length() throws CorruptDataException {
        int first = take(1).get(0);
        if (first == END) {
            throw new CorruptDataException("a zipmap ends before its last byte");
        }
        return first == BIG ? take(4).getInt(0) : first;
    }

    private Slice take(int count) throws CorruptDataException {
        if (count < 0 || count >= bytes.length() - position) {
            throw new CorruptDataException("a zipmap's pair runs past its end");
        }
        position += count;
        return taken.view(bytes, position - count, count);
    }
}
