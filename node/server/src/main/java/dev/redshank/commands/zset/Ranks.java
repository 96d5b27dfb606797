package dev.redshank.commands.zset;

import dev.redshank.type.zset.SortedSetValue;

/** A range of ranks that includes {@code from} and excludes {@code to}. Ranks count from the lowest score. */
record Ranks(int from, int to) {
    static final Ranks NONE = new Ranks(0, 0);

    static Ranks all(SortedSetValue set) {
        return new Ranks(0, set.size());
    }

    int count() {
        return to - from;
    }

    /** The ranks that LIMIT selects, counting from the high end if reversed. A negative count is no limit. */
    Ranks page(long offset, long count, boolean reverse) {
        if (offset < 0 || offset >= count()) {
            return NONE;
        }
        int skipped = (int) offset;
        int length = (int) Math.min(count() - skipped, count < 0 ? Integer.MAX_VALUE : count);
        int start = reverse ? to - skipped - length : from + skipped;
        return new Ranks(start, start + length);
    }
}
