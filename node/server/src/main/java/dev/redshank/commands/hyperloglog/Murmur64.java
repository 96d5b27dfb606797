package dev.redshank.commands.hyperloglog;

import dev.redshank.memory.Slice;

/** Austin Appleby's MurmurHash64A, with the seed that Redis's HyperLogLogs use. */
final class Murmur64 {
    private static final long SEED = 0xadc83b19L;
    private static final long MULTIPLIER = 0xc6a4a7935bd1e995L;
    private static final int SHIFT = 47;

    private Murmur64() {}

    static long hash(Slice bytes) {
        int length = bytes.length();
        int wordsEnd = length & -Long.BYTES;
        long hash = SEED ^ (length * MULTIPLIER);
        for (int at = 0; at < wordsEnd; at += Long.BYTES) {
            hash = (hash ^ (fold(bytes.getLong(at) * MULTIPLIER) * MULTIPLIER)) * MULTIPLIER;
        }
        if (wordsEnd < length) {
            for (int at = wordsEnd; at < length; at++) {
                hash ^= (long) bytes.get(at) << (Byte.SIZE * (at - wordsEnd));
            }
            hash *= MULTIPLIER;
        }
        return fold(fold(hash) * MULTIPLIER);
    }

    private static long fold(long word) {
        return word ^ (word >>> SHIFT);
    }
}
