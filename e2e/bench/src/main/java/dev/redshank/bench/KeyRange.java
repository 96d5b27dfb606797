package dev.redshank.bench;

import java.nio.ByteBuffer;
import java.util.Locale;

/** Numbered keys, in the form that {@code redis-benchmark} makes of a placeholder: twelve digits. */
record KeyRange(String prefix, int count) {
    static final String RANDOM = "__rand_int__";

    private static final String ONE_SLOT_PREFIX = "{k}:";

    /** Spread over all slots. */
    static KeyRange strings(int count) {
        return new KeyRange("key:", count);
    }

    static KeyRange inOneSlot(int count) {
        return new KeyRange(ONE_SLOT_PREFIX, count);
    }

    String describe() {
        return String.format(Locale.ROOT, "%,d keys%s", count, prefix.equals(ONE_SLOT_PREFIX) ? " in one slot" : "");
    }

    String key(int number) {
        String digits = Integer.toString(number);
        return prefix + "0".repeat(RANDOM.length() - digits.length()) + digits;
    }

    /** Changes the number of the key that ends just before this index. */
    static void putNumber(ByteBuffer request, int keyEnd, int number) {
        for (int i = 1, rest = number; i <= RANDOM.length(); i++, rest /= 10) {
            request.put(keyEnd - i, (byte) ('0' + rest % 10));
        }
    }

    String anyKey() {
        return prefix + RANDOM;
    }
}
