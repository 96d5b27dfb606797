package dev.redshank.bench;

/** Numbered keys, in the form that {@code redis-benchmark} makes of a placeholder: twelve digits. */
record KeyRange(String prefix, int count) {
    static final String RANDOM = "__rand_int__";

    /** Spread over all slots. */
    static KeyRange strings(int count) {
        return new KeyRange("key:", count);
    }

    String key(int number) {
        String digits = Integer.toString(number);
        return prefix + "0".repeat(RANDOM.length() - digits.length()) + digits;
    }

    String anyKey() {
        return prefix + RANDOM;
    }
}
