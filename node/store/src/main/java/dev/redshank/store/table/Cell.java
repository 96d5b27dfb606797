package dev.redshank.store.table;

import dev.redshank.memory.KeyHash;

/**
 * One word of a segment: 18 bits of hash (the tag), whether the entry can expire, and the entry's address. Zero is
 * empty. The tag is the part of the hash that follows the prefix which the whole segment shares.
 */
final class Cell {
    static final int TAG_BITS = 18;
    static final int ADDRESS_BITS = 45;
    static final int MAX_DEPTH = KeyHash.BITS - TAG_BITS;

    private static final long TIMED = 1L << ADDRESS_BITS;
    private static final int TAG_SHIFT = Long.SIZE - TAG_BITS;

    private Cell() {}

    static long of(int tag, long entry) {
        return (long) tag << TAG_SHIFT | (Entry.isTimed(entry) ? TIMED : 0) | entry >>> 3;
    }

    static int tagOf(long hash, int depth) {
        return (int) (hash >>> (MAX_DEPTH - depth)) & ((1 << TAG_BITS) - 1);
    }

    static int tag(long cell) {
        return (int) (cell >>> TAG_SHIFT);
    }

    static long withTag(long cell, int tag) {
        return (long) tag << TAG_SHIFT | (cell & ((1L << TAG_SHIFT) - 1));
    }

    /** 1 if the entry can expire, else 0. */
    static int timed(long cell) {
        return (int) (cell >>> ADDRESS_BITS) & 1;
    }

    /** The 8-byte aligned address that the low bits of a word hold. */
    static long address(long word) {
        return (word & ((1L << ADDRESS_BITS) - 1)) << 3;
    }

    static long withAddress(long word, long address) {
        return (word & -(1L << ADDRESS_BITS)) | address >>> 3;
    }
}
