package dev.redshank.resp;

import dev.redshank.memory.LongStack;
import dev.redshank.memory.Slice;

/** Finds the strings in a run of valid RESP bulk strings, with a few bytes of heap for each hundred. */
final class BulkIndex {
    private static final int STRIDE = 32;

    private final Slice input;

    /** Where every {@link #STRIDE}th string's header starts. */
    private final LongStack starts = new LongStack();

    private int size;

    // A walk in order goes on from the string that was found last.
    private int cursor = Integer.MAX_VALUE;
    private int cursorHeader;

    BulkIndex(Slice input) {
        this.input = input.part(0, input.length());
    }

    void add(int header) {
        if (size++ % STRIDE == 0) {
            starts.push(header);
        }
    }

    /** A new view of the string with this index. */
    Slice get(int index) {
        if (cursor > index || index - cursor > index % STRIDE) {
            cursor = index - index % STRIDE;
            cursorHeader = (int) starts.get(index / STRIDE);
        }
        while (true) {
            int lineEnd = cursorHeader + 1;
            int length = 0;
            for (; input.get(lineEnd) != '\r'; lineEnd++) {
                length = 10 * length + input.get(lineEnd) - '0';
            }
            if (cursor == index) {
                return input.part(lineEnd + 2, length);
            }
            cursor++;
            cursorHeader = lineEnd + 2 + length + 2;
        }
    }
}
