package dev.redshank.feature.replication;

import java.util.HexFormat;
import java.util.random.RandomGenerator;

/** Forty random hex digits, as Redis uses to name runs and replication histories. */
public final class RandomId {
    public static final int LENGTH = 40;

    private RandomId() {}

    public static String next(RandomGenerator random) {
        byte[] bytes = new byte[LENGTH / 2];
        random.nextBytes(bytes);
        return HexFormat.of().formatHex(bytes);
    }

    static boolean isValid(String id) {
        return id.length() == LENGTH && id.chars().allMatch(HexFormat::isHexDigit);
    }
}
