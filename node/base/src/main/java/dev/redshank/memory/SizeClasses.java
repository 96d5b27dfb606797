package dev.redshank.memory;

/** Block sizes: every multiple of 8 up to 256, then eight steps per doubling, so rounding wastes under an eighth. */
final class SizeClasses {
    /** Blocks up to this size share slabs. */
    static final int MAX_SMALL_BYTES = 32 * 1024;

    /** A block larger than this has no size class, and is a mapping of its own. */
    static final int MAX_BYTES = 4 * 1024 * 1024;

    static final int PAGE_BYTES = 4096;
    static final int SMALL_COUNT = indexOf(MAX_SMALL_BYTES) + 1;
    static final int COUNT = indexOf(MAX_BYTES) + 1;

    private static final int FINE_BYTES = 256;
    private static final int FINE_CLASSES = FINE_BYTES / 8;

    private SizeClasses() {}

    static int indexOf(long bytes) {
        int last = (int) Math.max(bytes, 1) - 1;
        if (last < FINE_BYTES) {
            return last >> 3;
        }
        int power = 31 - Integer.numberOfLeadingZeros(last);
        return FINE_CLASSES + (power - 8) * 8 + ((last >> (power - 3)) & 7);
    }

    static int bytes(int index) {
        if (index < FINE_CLASSES) {
            return (index + 1) << 3;
        }
        int step = index - FINE_CLASSES;
        return (9 + (step & 7)) << (5 + (step >> 3));
    }
}
