package dev.redshank.cluster.proof;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.security.GeneralSecurityException;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** HMAC-SHA256. */
final class Hmac {
    static final int BYTES = 32;

    private static final String ALGORITHM = "HmacSHA256";

    private Hmac() {}

    static Mac keyed(byte[] key) {
        try {
            Mac mac = Mac.getInstance(ALGORITHM);
            mac.init(new SecretKeySpec(key, ALGORITHM));
            return mac;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every Java runtime has " + ALGORITHM, e);
        }
    }

    /** A value that only a holder of the secret can make, for one purpose on the link that had these challenges. */
    static byte[] derive(String secret, String purpose, byte[] challenges) {
        Mac mac = keyed(secret.getBytes(ISO_8859_1));
        mac.update(challenges);
        return mac.doFinal(("redshank bus 1 " + purpose).getBytes(ISO_8859_1));
    }
}
