package dev.redshank.feature.admin;

/** The growth of a counter per second over its last few samples, for the instantaneous_* fields of INFO. */
final class InstantaneousRate {
    private static final int SAMPLES = 16;

    private final long[] timesMs = new long[SAMPLES];
    private final long[] counts = new long[SAMPLES];
    private long taken;

    void sample(long nowMs, long count) {
        int index = (int) (taken++ % SAMPLES);
        timesMs[index] = nowMs;
        counts[index] = count;
    }

    void reset() {
        taken = 0;
    }

    double perSecond() {
        if (taken < 2) {
            return 0;
        }
        int newest = (int) ((taken - 1) % SAMPLES);
        int oldest = taken < SAMPLES ? 0 : (int) (taken % SAMPLES);
        return 1000.0 * (counts[newest] - counts[oldest]) / Math.max(1, timesMs[newest] - timesMs[oldest]);
    }
}
