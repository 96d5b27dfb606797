package dev.redshank.memory;

import java.security.SecureRandom;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/** The hash function of every table. It is seeded per process, so that an attacker cannot prepare keys that collide. */
public final class KeyHash {
    /**
     * The width of a hash. With 14 bits of slot on top, a SCAN cursor still fits the 53 bits that JavaScript clients
     * keep.
     */
    public static final int BITS = 38;

    private static final RandomGenerator SEEDS = seeds();
    private static final long SEED_A = SEEDS.nextLong();
    private static final long SEED_B = SEEDS.nextLong();
    private static final long GOLDEN_RATIO = 0x9e3779b97f4a7c15L;

    private KeyHash() {}

    /** Hashes the bytes to a number from 0 to 2^BITS - 1. */
    public static long of(long address, int length) {
        long state = SEED_B;
        long first = 0;
        long second = 0;
        if (length >= 8) {
            long end = address + length;
            long at = address;
            for (; end - at > 16; at += 16) {
                state = mix(Memory.getLong(at) ^ SEED_A, Memory.getLong(at + 8) ^ state);
            }
            first = Memory.getLong(Math.min(at, end - 8));
            second = Memory.getLong(end - 8);
        } else if (length >= 4) {
            first = Memory.getInt(address);
            second = Memory.getInt(address + length - 4);
        } else {
            for (int i = 0; i < length; i++) {
                first = first << 8 | Memory.getUnsignedByte(address + i);
            }
        }
        return mix(mix(first ^ SEED_A, second ^ state) ^ length, GOLDEN_RATIO) >>> (Long.SIZE - BITS);
    }

    /** The simulator fixes the seed, because the order of keys decides what a snapshot or an eviction does. */
    private static RandomGenerator seeds() {
        Long fixed = Long.getLong("redshank.hashSeed");
        return fixed == null ? new SecureRandom() : new SplittableRandom(fixed);
    }

    private static long mix(long left, long right) {
        return Math.unsignedMultiplyHigh(left, right) ^ (left * right);
    }
}
