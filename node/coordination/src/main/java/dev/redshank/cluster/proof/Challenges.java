package dev.redshank.cluster.proof;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.random.RandomGenerator;

/**
 * Makes this process's challenges, and recognises one that is reflected back. A challenge is a nonce and a MAC of it
 * under a key that only this process has.
 */
public final class Challenges {
    static final int BYTES = 2 * Hmac.BYTES;

    private final RandomGenerator random;
    private final byte[] markKey = new byte[Hmac.BYTES];

    /** The generator must be unpredictable. */
    public Challenges(RandomGenerator random) {
        this.random = random;
        random.nextBytes(markKey);
    }

    byte[] next() {
        byte[] nonce = new byte[Hmac.BYTES];
        random.nextBytes(nonce);
        return marked(nonce);
    }

    boolean isOwn(byte[] challenge) {
        return MessageDigest.isEqual(challenge, marked(Arrays.copyOf(challenge, Hmac.BYTES)));
    }

    private byte[] marked(byte[] nonce) {
        return ByteBuffer.allocate(BYTES)
                .put(nonce)
                .put(Hmac.keyed(markKey).doFinal(nonce))
                .array();
    }
}
