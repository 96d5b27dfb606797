package dev.redshank.memory;

/** Block sizes: every multiple of 8 up to 256, then eight steps per doubling, so rounding wastes under an eighth. */
final class SizeClasses {
    static final int MAX_BYTES = 32 * 1024;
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
