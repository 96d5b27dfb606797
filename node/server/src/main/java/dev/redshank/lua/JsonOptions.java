package dev.redshank.lua;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.lang.foreign.MemorySegment;

/** The settings of one {@code cjson} table. They live in a userdata, so they go when a table from cjson.new does. */
record JsonOptions(MemorySegment storage) {
    static final int BYTES = Option.values().length * Integer.BYTES;
    /** The value of {@link Option#ENCODE_INVALID_NUMBERS} that writes them as null. */
    static final int AS_NULL = 2;

    /** One whose lowest value is 0 and highest is at most 2 is a switch. */
    enum Option {
        SPARSE_CONVERT(0, 0, 1),
        SPARSE_RATIO(2, 0, Integer.MAX_VALUE),
        SPARSE_SAFE(10, 0, Integer.MAX_VALUE),
        ENCODE_MAX_DEPTH(1000, 1, Integer.MAX_VALUE),
        DECODE_MAX_DEPTH(1000, 1, Integer.MAX_VALUE),
        ENCODE_NUMBER_PRECISION(14, 1, 14),
        /** Redis's advice on memory, which changes no result. */
        ENCODE_KEEP_BUFFER(1, 0, 1),
        ENCODE_INVALID_NUMBERS(0, 0, AS_NULL),
        DECODE_INVALID_NUMBERS(1, 0, 1);

        final int initial;
        final int min;
        final int max;

        Option(int initial, int min, int max) {
            this.initial = initial;
            this.min = min;
            this.max = max;
        }

        boolean isSwitch() {
            return max <= AS_NULL;
        }
    }

    int get(Option option) {
        return storage.getAtIndex(JAVA_INT, option.ordinal());
    }

    void set(Option option, int value) {
        storage.setAtIndex(JAVA_INT, option.ordinal(), value);
    }
}
