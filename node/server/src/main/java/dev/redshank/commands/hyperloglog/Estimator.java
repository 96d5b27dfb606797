package dev.redshank.commands.hyperloglog;

/** The improved raw estimator of Otmar Ertl, "New cardinality estimation algorithms for HyperLogLog sketches". */
final class Estimator {
    /** One more than the largest number that a register's six bits can hold. */
    static final int HISTOGRAM_SIZE = 64;

    /** The constant 1 / (2 ln 2). */
    private static final double ALPHA = 0.7213475204444817;

    private Estimator() {}

    /** Estimates the cardinality from the number of registers that hold each value. */
    static long estimate(int[] histogram) {
        double registers = HyperLogLog.REGISTERS;
        double sum = registers * tau((registers - histogram[HyperLogLog.MAX_VALUE]) / registers);
        for (int value = HyperLogLog.MAX_VALUE - 1; value > 0; value--) {
            sum = (sum + histogram[value]) / 2;
        }
        sum += registers * sigma(histogram[0] / registers);
        return Math.round(ALPHA * registers * registers / sum);
    }

    static long estimate(byte[] registers) {
        int[] histogram = new int[HISTOGRAM_SIZE];
        for (byte value : registers) {
            histogram[value]++;
        }
        return estimate(histogram);
    }

    /** Corrects for the registers that are still zero. */
    private static double sigma(double share) {
        if (share == 1) {
            return Double.POSITIVE_INFINITY;
        }
        double power = share;
        double sum = share;
        for (double factor = 1, previous = -1; sum != previous; factor *= 2) {
            previous = sum;
            power *= power;
            sum += power * factor;
        }
        return sum;
    }

    /** Corrects for the registers that are saturated. */
    private static double tau(double share) {
        if (share == 0 || share == 1) {
            return 0;
        }
        double root = share;
        double sum = 1 - share;
        for (double factor = 0.5, previous = -1; sum != previous; factor /= 2) {
            previous = sum;
            root = Math.sqrt(root);
            sum -= (1 - root) * (1 - root) * factor;
        }
        return sum / 3;
    }
}
