package dev.redshank.memory;

/** Whole numbers as decimal bytes, in the one canonical form that Redis accepts: no plus, spaces or leading zeros. */
public final class Decimal {
    public static final int MAX_LENGTH = 20;

    private Decimal() {}

    public static boolean isLong(Slice text) {
        int length = text.length();
        if (length == 0 || length > MAX_LENGTH) {
            return false;
        }
        boolean negative = text.get(0) == '-';
        int start = negative ? 1 : 0;
        if (start == length || (text.get(start) == '0' && length > 1)) {
            return false;
        }
        long negated = 0;
        for (int i = start; i < length; i++) {
            int digit = text.get(i) - '0';
            if (digit < 0 || digit > 9 || negated < Long.MIN_VALUE / 10 || negated * 10 < Long.MIN_VALUE + digit) {
                return false;
            }
            negated = negated * 10 - digit;
        }
        return negative || negated != Long.MIN_VALUE;
    }

    /** Parses text for which {@link #isLong} holds. */
    public static long toLong(Slice text) {
        boolean negative = text.get(0) == '-';
        long negated = 0;
        for (int i = negative ? 1 : 0; i < text.length(); i++) {
            negated = negated * 10 - (text.get(i) - '0');
        }
        return negative ? negated : -negated;
    }

    public static int length(long value) {
        int length = value < 0 ? 2 : 1;
        for (long rest = value / 10; rest != 0; rest /= 10) {
            length++;
        }
        return length;
    }

    /** Fills a slice that is {@link #length} bytes long. */
    public static void write(long value, Slice target) {
        int index = target.length();
        long rest = value;
        do {
            target.put(--index, '0' + (int) Math.abs(rest % 10));
            rest /= 10;
        } while (rest != 0);
        if (value < 0) {
            target.put(0, '-');
        }
    }
}
