package dev.redshank.feature.replication;

import java.security.SecureRandom;
import java.util.HexFormat;

/** Forty random hex digits, as Redis uses to name runs and replication histories. */
public final class RandomId {
    public static final int LENGTH = 40;

    private static final SecureRandom RANDOM = new SecureRandom();

    private RandomId() {}

    public static String next() {
        byte[] bytes = new byte[LENGTH / 2];
        RANDOM.nextBytes(bytes);
        return HexFormat.of().formatHex(bytes);
    }

    static boolean isValid(String id) {
        return id.length() == LENGTH && id.chars().allMatch(HexFormat::isHexDigit);
    }
}
