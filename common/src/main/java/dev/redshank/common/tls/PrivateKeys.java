package dev.redshank.common.tls;

import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.NoSuchAlgorithmException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Map;
import java.util.Optional;

/** Reads an RSA, EC or EdDSA private key in PKCS#1, SEC1 or PKCS#8 form, encrypted or not. */
final class PrivateKeys {
    private static final Map<String, String> SIGNATURES =
            Map.of("RSA", "SHA256withRSA", "EC", "SHA256withECDSA", "EdDSA", "EdDSA");

    private PrivateKeys() {}

    /** Returns the key, once a signature has shown that it belongs to the public key in {@code certificateFile}. */
    static PrivateKey read(PemFile file, String password, PublicKey publicKey, String certificateFile)
            throws TlsException {
        if (!SIGNATURES.containsKey(publicKey.getAlgorithm())) {
            throw new TlsException(certificateFile + " is for a key of type " + publicKey.getAlgorithm()
                    + "; only RSA, EC and EdDSA are supported");
        }
        try {
            return matchingKey(readPkcs8(file, password, publicKey), publicKey)
                    .orElseThrow(() -> new TlsException(
                            "the key in " + file.name() + " does not match the certificate in " + certificateFile));
        } catch (RuntimeException _) {
            // The JDK's parsers throw these on damaged input. The cause is dropped, since it may quote the key.
            throw new TlsException("the key in " + file.name() + " is damaged");
        }
    }

    private static byte[] readPkcs8(PemFile file, String password, PublicKey publicKey) throws TlsException {
        PemBlock block = file.requirePrivateKey();
        byte[] key = decrypt(block, file.name(), password);
        if (block.label().equals("PRIVATE KEY") || block.label().equals("ENCRYPTED PRIVATE KEY")) {
            return key;
        }
        // PKCS#1 and SEC1 are PKCS#8 without the envelope that names the algorithm, which the certificate names too.
        byte[] algorithm = new Der(publicKey.getEncoded()).sequence().take(Der.SEQUENCE);
        return Der.element(
                Der.SEQUENCE,
                Der.element(Der.INTEGER, new byte[1]),
                Der.element(Der.SEQUENCE, algorithm),
                Der.element(Der.OCTETS, key));
    }

    private static byte[] decrypt(PemBlock block, String file, String password) throws TlsException {
        boolean traditional = !block.encryption().isEmpty();
        boolean encrypted = traditional || block.label().startsWith("ENCRYPTED");
        if (encrypted && password.isEmpty()) {
            throw new TlsException("the key in " + file + " is encrypted, and no password is set for it");
        }
        try {
            byte[] key = traditional
                    ? KeyCipher.decryptTraditional(block, password)
                    : encrypted ? KeyCipher.decryptPkcs8(block.bytes(), password) : block.bytes();
            new Der(key).sequence().take(Der.INTEGER);
            return key;
        } catch (NoSuchAlgorithmException e) {
            throw new TlsException("cannot read the key in " + file + ": " + e.getMessage());
        } catch (GeneralSecurityException | IllegalArgumentException _) {
            throw new TlsException(
                    "the key in " + file + " is damaged" + (encrypted ? ", or its password is wrong" : ""));
        }
    }

    private static Optional<PrivateKey> matchingKey(byte[] pkcs8, PublicKey publicKey) throws TlsException {
        try {
            PrivateKey key =
                    KeyFactory.getInstance(publicKey.getAlgorithm()).generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
            Signature signature = Signature.getInstance(SIGNATURES.get(publicKey.getAlgorithm()));
            signature.initSign(key);
            byte[] signed = signature.sign();
            signature.initVerify(publicKey);
            return signature.verify(signed) ? Optional.of(key) : Optional.empty();
        } catch (GeneralSecurityException e) {
            if (String.valueOf(e.getMessage()).contains("not supported")) {
                throw new TlsException("this Java runtime cannot use the key: " + e.getMessage());
            }
            return Optional.empty();
        }
    }
}
