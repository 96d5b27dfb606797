package dev.redshank.common.tls;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.PBEKeySpec;
import javax.crypto.spec.SecretKeySpec;

/** The ciphers with which openssl encrypts private keys. The JDK's own reader lacks 3DES and the older format. */
enum KeyCipher {
    AES_128_CBC("608648016503040102", "AES", 16),
    AES_192_CBC("608648016503040116", "AES", 24),
    AES_256_CBC("60864801650304012a", "AES", 32),
    DES_EDE3_CBC("2a864886f70d0307", "DESede", 24);

    private static final String PBES2 = "2a864886f70d01050d";
    private static final String PBKDF2 = "2a864886f70d01050c";
    private static final Map<String, String> DIGESTS = Map.of(
            "2a864886f70d0207", "SHA1",
            "2a864886f70d0208", "SHA224",
            "2a864886f70d0209", "SHA256",
            "2a864886f70d020a", "SHA384",
            "2a864886f70d020b", "SHA512");
    private static final int MAX_ITERATIONS = 2_000_000;
    private static final int SALT_BYTES = 8;

    private final String oid;
    private final String algorithm;
    private final int keyBytes;

    KeyCipher(String oid, String algorithm, int keyBytes) {
        this.oid = oid;
        this.algorithm = algorithm;
        this.keyBytes = keyBytes;
    }

    /** Decrypts an ENCRYPTED PRIVATE KEY block, as in RFC 8018. */
    static byte[] decryptPkcs8(byte[] block, String password) throws GeneralSecurityException {
        Der info = new Der(block).sequence();
        Der scheme = info.sequence();
        requireKnown(scheme.oid().equals(PBES2));
        Der parameters = scheme.sequence();
        Der derivation = parameters.sequence();
        requireKnown(derivation.oid().equals(PBKDF2));
        Der encryption = parameters.sequence();
        String cipherOid = encryption.oid();
        KeyCipher cipher = find(known -> known.oid.equals(cipherOid));
        byte[] key = cipher.deriveKey(derivation.sequence(), password);
        return cipher.decrypt(key, encryption.take(Der.OCTETS), info.take(Der.OCTETS));
    }

    /** Decrypts a block with a header such as {@code DEK-Info: AES-256-CBC,<IV in hex>}. Its key is a chain of MD5 digests. */
    static byte[] decryptTraditional(PemBlock block, String password) throws GeneralSecurityException {
        String header = block.encryption();
        KeyCipher cipher = find(known -> header.startsWith(known.name().replace('_', '-') + ","));
        byte[] iv = HexFormat.of().parseHex(header.substring(header.indexOf(',') + 1));
        MessageDigest md5 = MessageDigest.getInstance("MD5");
        ByteArrayOutputStream key = new ByteArrayOutputStream();
        while (key.size() < cipher.keyBytes) {
            md5.update(key.toByteArray());
            md5.update(password.getBytes(ISO_8859_1));
            key.writeBytes(md5.digest(Arrays.copyOf(iv, SALT_BYTES)));
        }
        return cipher.decrypt(key.toByteArray(), iv, block.bytes());
    }

    private byte[] deriveKey(Der parameters, String password) throws GeneralSecurityException {
        byte[] salt = parameters.take(Der.OCTETS);
        BigInteger iterations = new BigInteger(1, parameters.take(Der.INTEGER));
        if (iterations.compareTo(BigInteger.valueOf(MAX_ITERATIONS)) > 0) {
            throw new NoSuchAlgorithmException("its encryption takes more than " + MAX_ITERATIONS + " iterations");
        }
        if (parameters.nextIs(Der.INTEGER)) {
            parameters.take(Der.INTEGER);
        }
        String digest = parameters.nextIs(Der.SEQUENCE)
                ? DIGESTS.get(parameters.sequence().oid())
                : "SHA1";
        requireKnown(digest != null);
        char[] characters = new String(password.getBytes(ISO_8859_1), UTF_8).toCharArray();
        return SecretKeyFactory.getInstance("PBKDF2WithHmac" + digest)
                .generateSecret(new PBEKeySpec(characters, salt, iterations.intValue(), keyBytes * Byte.SIZE))
                .getEncoded();
    }

    private byte[] decrypt(byte[] key, byte[] iv, byte[] encrypted) throws GeneralSecurityException {
        Cipher cipher = Cipher.getInstance(algorithm + "/CBC/PKCS5Padding");
        cipher.init(Cipher.DECRYPT_MODE, new SecretKeySpec(key, 0, keyBytes, algorithm), new IvParameterSpec(iv));
        return cipher.doFinal(encrypted);
    }

    private static KeyCipher find(Predicate<KeyCipher> condition) throws NoSuchAlgorithmException {
        Optional<KeyCipher> found = Stream.of(values()).filter(condition).findFirst();
        requireKnown(found.isPresent());
        return found.orElseThrow();
    }

    private static void requireKnown(boolean known) throws NoSuchAlgorithmException {
        if (!known) {
            throw new NoSuchAlgorithmException(
                    "its encryption is not supported; convert it with openssl pkcs8 -topk8 -v2 aes-256-cbc");
        }
    }
}
