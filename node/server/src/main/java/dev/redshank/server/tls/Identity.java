package dev.redshank.server.tls;

import java.net.Socket;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.NoSuchAlgorithmException;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedKeyManager;
import org.jspecify.annotations.Nullable;

/** A certificate chain and its private key. It is shown to every peer that can use its kind of key. */
final class Identity extends X509ExtendedKeyManager {
    /** Where an identity is kept. */
    record Source(Path certFile, Path keyFile, String password) {
        @Override
        public String toString() {
            return certFile.toString();
        }
    }

    private static final String ALIAS = "node";
    private static final Map<String, String> SIGNATURES =
            Map.of("RSA", "SHA256withRSA", "EC", "SHA256withECDSA", "EdDSA", "EdDSA");

    private final List<X509Certificate> chain;
    private final PrivateKey key;

    Identity(Source source) throws TlsException {
        chain = Pem.someCertificates(source.certFile);
        PublicKey publicKey = certificate().getPublicKey();
        if (!SIGNATURES.containsKey(publicKey.getAlgorithm())) {
            throw new TlsException(source.certFile + " is for a key of type " + publicKey.getAlgorithm()
                    + "; only RSA, EC and EdDSA are supported");
        }
        key = matchingKey(readPkcs8(source, publicKey), publicKey)
                .orElseThrow(() -> new TlsException(
                        "the key in " + source.keyFile + " does not match the certificate in " + source.certFile));
    }

    X509Certificate certificate() {
        return chain.getFirst();
    }

    private static byte[] readPkcs8(Source source, PublicKey publicKey) throws TlsException {
        Pem block = Pem.read(source.keyFile).stream()
                .filter(candidate -> candidate.label().endsWith("PRIVATE KEY"))
                .findFirst()
                .orElseThrow(() -> new TlsException(source.keyFile + " holds no PEM private key"));
        byte[] key = decrypt(block, source);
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

    private static byte[] decrypt(Pem block, Source source) throws TlsException {
        boolean traditional = !block.encryption().isEmpty();
        boolean encrypted = traditional || block.label().startsWith("ENCRYPTED");
        if (encrypted && source.password.isEmpty()) {
            throw new TlsException("the key in " + source.keyFile + " is encrypted, and no password is set for it");
        }
        try {
            byte[] key = traditional
                    ? KeyCipher.decryptTraditional(block, source.password)
                    : encrypted ? KeyCipher.decryptPkcs8(block.bytes(), source.password) : block.bytes();
            new Der(key).sequence().take(Der.INTEGER);
            return key;
        } catch (NoSuchAlgorithmException e) {
            throw new TlsException("cannot read the key in " + source.keyFile + ": " + e.getMessage());
        } catch (GeneralSecurityException | IllegalArgumentException _) {
            throw new TlsException(
                    "the key in " + source.keyFile + " is damaged" + (encrypted ? ", or its password is wrong" : ""));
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

    private @Nullable String aliasFor(String... keyTypes) {
        return List.of(keyTypes).contains(key.getAlgorithm()) ? ALIAS : null;
    }

    @Override
    public @Nullable String chooseEngineClientAlias(String[] keyTypes, Principal[] issuers, SSLEngine engine) {
        return aliasFor(keyTypes);
    }

    @Override
    public @Nullable String chooseEngineServerAlias(String keyType, Principal[] issuers, SSLEngine engine) {
        return aliasFor(keyType);
    }

    @Override
    public @Nullable String chooseClientAlias(String[] keyTypes, Principal[] issuers, Socket socket) {
        return aliasFor(keyTypes);
    }

    @Override
    public @Nullable String chooseServerAlias(String keyType, Principal[] issuers, Socket socket) {
        return aliasFor(keyType);
    }

    @Override
    public String[] getClientAliases(String keyType, Principal[] issuers) {
        return Stream.ofNullable(aliasFor(keyType)).toArray(String[]::new);
    }

    @Override
    public String[] getServerAliases(String keyType, Principal[] issuers) {
        return getClientAliases(keyType, issuers);
    }

    @Override
    public X509Certificate[] getCertificateChain(String alias) {
        return chain.toArray(X509Certificate[]::new);
    }

    @Override
    public PrivateKey getPrivateKey(String alias) {
        return key;
    }
}
