package dev.redshank.operator.access;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.fabric8.kubernetes.client.internal.CertUtils;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.time.Instant;
import java.util.Base64;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;

/** The cluster's certificate, which the operator shows too, and the authorities that it trusts. */
public record ClusterTls(SSLContext context, X509Certificate certificate) {
    public static final String CERTIFICATE = "tls.crt";
    public static final String KEY = "tls.key";
    public static final String AUTHORITIES = "ca.crt";

    private static final List<String> SERVER_AND_CLIENT = List.of("1.3.6.1.5.5.7.3.1", "1.3.6.1.5.5.7.3.2");
    private static final Pattern PKCS8 = Pattern.compile("-----BEGIN PRIVATE KEY-----([^-]+)-----END");
    private static final Integer DNS_NAME = 2;

    /** The key store never leaves memory, but it insists on a password. */
    private static final String STORE_PASSWORD = "unused";

    /** Reads PEM files. An {@link IllegalArgumentException} names the one at fault, and quotes none. */
    public static ClusterTls parse(byte[] chain, byte[] key, byte[] authorities) {
        X509Certificate certificate = certificates(CERTIFICATE, chain).getFirst();
        try {
            List<String> uses = certificate.getExtendedKeyUsage();
            if (uses != null && !uses.containsAll(SERVER_AND_CLIENT)) {
                throw new IllegalArgumentException(CERTIFICATE
                        + " must allow both server auth and client auth, since nodes connect to each other");
            }
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(
                    keyManagers(certificate, chain, key), trustManagers(certificates(AUTHORITIES, authorities)), null);
            return new ClusterTls(context, certificate);
        } catch (GeneralSecurityException | IOException e) {
            throw new IllegalArgumentException(
                    CERTIFICATE + " or " + AUTHORITIES + " cannot be used: " + e.getMessage(), e);
        }
    }

    private static List<X509Certificate> certificates(String file, byte[] pem) {
        try {
            List<X509Certificate> all =
                    CertificateFactory.getInstance("X.509").generateCertificates(new ByteArrayInputStream(pem)).stream()
                            .map(X509Certificate.class::cast)
                            .toList();
            if (all.isEmpty()) {
                throw new IllegalArgumentException(file + " is missing or empty");
            }
            return all;
        } catch (GeneralSecurityException e) {
            throw new IllegalArgumentException(file + " is not a list of PEM certificates", e);
        }
    }

    private static KeyManager[] keyManagers(X509Certificate certificate, byte[] chain, byte[] key) {
        try {
            KeyStore store = keyStore(certificate.getPublicKey().getAlgorithm(), chain, key);
            KeyManagerFactory factory = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
            factory.init(store, STORE_PASSWORD.toCharArray());
            return factory.getKeyManagers();
        } catch (GeneralSecurityException | IOException | RuntimeException _) {
            // The cause is dropped, since a parser may quote its input.
            throw new IllegalArgumentException(KEY + " is not an unencrypted PEM key of the certificate's type");
        }
    }

    /** The JDK reads keys of every type, but only as PKCS #8. The Kubernetes client reads the older forms of RSA and EC. */
    private static KeyStore keyStore(String algorithm, byte[] chain, byte[] key)
            throws GeneralSecurityException, IOException {
        char[] password = STORE_PASSWORD.toCharArray();
        Matcher pkcs8 = PKCS8.matcher(new String(key, ISO_8859_1));
        if (!pkcs8.find()) {
            return CertUtils.createKeyStore(
                    new ByteArrayInputStream(chain), new ByteArrayInputStream(key), algorithm, password, null, null);
        }
        var encoded = new PKCS8EncodedKeySpec(Base64.getMimeDecoder().decode(pkcs8.group(1)));
        KeyStore store = emptyStore();
        store.setKeyEntry(
                "node",
                KeyFactory.getInstance(algorithm).generatePrivate(encoded),
                password,
                certificates(CERTIFICATE, chain).toArray(Certificate[]::new));
        return store;
    }

    private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
        KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
        store.load(null, null);
        return store;
    }

    private static TrustManager[] trustManagers(List<X509Certificate> authorities)
            throws GeneralSecurityException, IOException {
        KeyStore store = emptyStore();
        for (X509Certificate authority : authorities) {
            store.setCertificateEntry("authority-" + store.size(), authority);
        }
        TrustManagerFactory factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        factory.init(store);
        return factory.getTrustManagers();
    }

    public Instant expiry() {
        return certificate.getNotAfter().toInstant();
    }

    /** Whether a verifying client would accept the certificate from this host. */
    public boolean coversHostname(String hostname) {
        return !Collections.disjoint(
                dnsNames(certificate), List.of(hostname, "*" + hostname.substring(hostname.indexOf('.'))));
    }

    /** Starts TLS on a connection to a node, or closes it. */
    public Socket secure(Socket plain) throws IOException {
        try {
            SSLSocket socket = (SSLSocket) context.getSocketFactory().createSocket(plain, null, plain.getPort(), true);
            socket.startHandshake();
            // An authority may sign for others too, so a node must show this certificate or one that shares a name with
            // it.
            X509Certificate shown = (X509Certificate) socket.getSession().getPeerCertificates()[0];
            if (!shown.equals(certificate) && Collections.disjoint(dnsNames(shown), dnsNames(certificate))) {
                throw new SSLPeerUnverifiedException("its certificate has none of the names in " + CERTIFICATE);
            }
            return socket;
        } catch (IOException e) {
            plain.close();
            throw e;
        }
    }

    private static List<String> dnsNames(X509Certificate certificate) {
        try {
            return Stream.ofNullable(certificate.getSubjectAlternativeNames())
                    .flatMap(Collection::stream)
                    .filter(name -> DNS_NAME.equals(name.getFirst()))
                    .map(name -> String.valueOf(name.get(1)).toLowerCase(Locale.ROOT))
                    .toList();
        } catch (CertificateParsingException _) {
            return List.of();
        }
    }
}
