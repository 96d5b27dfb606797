package dev.redshank.operator.access;

import dev.redshank.common.tls.PemFile;
import dev.redshank.common.tls.TlsContexts;
import dev.redshank.common.tls.TlsException;
import dev.redshank.common.tls.TlsIdentity;
import java.io.IOException;
import java.net.Socket;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManager;

/** The cluster's certificate, which the operator shows too, and the authorities that it trusts. */
public record ClusterTls(SSLContext context, X509Certificate certificate) {
    public static final String CERTIFICATE = "tls.crt";
    public static final String KEY = "tls.key";
    public static final String AUTHORITIES = "ca.crt";

    private static final List<String> SERVER_AND_CLIENT = List.of("1.3.6.1.5.5.7.3.1", "1.3.6.1.5.5.7.3.2");

    private static final Integer DNS_NAME = 2;

    /** Reads PEM files. An {@link IllegalArgumentException} names the one at fault, and quotes none. */
    public static ClusterTls parse(byte[] chain, byte[] key, byte[] authorities) {
        try {
            TlsIdentity identity = new TlsIdentity(pem(CERTIFICATE, chain), pem(KEY, key), "");
            List<String> uses = identity.certificate().getExtendedKeyUsage();
            if (uses != null && !uses.containsAll(SERVER_AND_CLIENT)) {
                throw new IllegalArgumentException(CERTIFICATE
                        + " must allow both server auth and client auth, since nodes connect to each other");
            }
            TrustManager[] trust =
                    TlsContexts.trusting(pem(AUTHORITIES, authorities).requireCertificates());
            return new ClusterTls(TlsContexts.create(identity, trust), identity.certificate());
        } catch (TlsException e) {
            throw new IllegalArgumentException(e.reason());
        } catch (CertificateParsingException e) {
            throw new IllegalArgumentException(CERTIFICATE + " cannot be used: " + e.getMessage(), e);
        }
    }

    private static PemFile pem(String name, byte[] contents) throws TlsException {
        if (contents.length == 0) {
            throw new TlsException(name + " is missing or empty");
        }
        return PemFile.of(name, contents);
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
            // The CA may sign for others too, so a node must show this certificate or one with a name in common.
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
