package dev.redshank.commands.zset;

import dev.redshank.type.zset.SortedSetValue;

/** The ranks from one up to, but without, another. They count from the lowest score. */
record Ranks(int from, int to) {
    static final Ranks NONE = new Ranks(0, 0);

    static Ranks all(SortedSetValue set) {
        return new Ranks(0, set.size());
    }

    int count() {
        return to - from;
    }

    /** What LIMIT leaves, counting from the high end if reversed. A negative count is no limit. */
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
