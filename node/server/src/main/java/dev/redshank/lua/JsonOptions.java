package dev.redshank.lua;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.lang.foreign.MemorySegment;

/** The settings of one {@code cjson} table. They live in a userdata, so Lua collects them with the table. */
record JsonOptions(MemorySegment storage) {
    static final int BYTES = Option.values().length * Integer.BYTES;
    /** The value of {@link Option#ENCODE_INVALID_NUMBERS} that writes them as null. */
    static final int AS_NULL = 2;

    /** Each option has a default, a minimum and a maximum. An option whose maximum is at most 2 is an on/off switch. */
    enum Option {
        SPARSE_CONVERT(0, 0, 1),
        SPARSE_RATIO(2, 0, Integer.MAX_VALUE),
        SPARSE_SAFE(10, 0, Integer.MAX_VALUE),
        ENCODE_MAX_DEPTH(1000, 1, Integer.MAX_VALUE),
        DECODE_MAX_DEPTH(1000, 1, Integer.MAX_VALUE),
        ENCODE_NUMBER_PRECISION(14, 1, 14),
        /** In Redis this option only tunes memory use, so it changes no result. */
        ENCODE_KEEP_BUFFER(1, 0, 1),
        ENCODE_INVALID_NUMBERS(0, 0, AS_NULL),
        DECODE_INVALID_NUMBERS(1, 0, 1),
        /** Marks decoded arrays, so that an empty one is not encoded as an object. */
        DECODE_ARRAY_WITH_ARRAY_MT(0, 0, 1);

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
