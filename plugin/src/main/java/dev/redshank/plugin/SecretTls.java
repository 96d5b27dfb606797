package dev.redshank.plugin;

import dev.redshank.common.tls.PemFile;
import dev.redshank.common.tls.TlsContexts;
import dev.redshank.common.tls.TlsException;
import dev.redshank.common.tls.TlsIdentity;
import java.io.IOException;
import java.net.Socket;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManager;

/** A client's TLS from a cluster's Secret, which stays in memory. */
record SecretTls(SSLContext context) {
    static SecretTls of(Secret secret, boolean showsCertificate) {
        try {
            TrustManager[] trust = TlsContexts.trusting(pem(secret, "ca.crt").requireCertificates());
            TlsIdentity identity =
                    showsCertificate ? new TlsIdentity(pem(secret, "tls.crt"), pem(secret, "tls.key"), "") : null;
            return new SecretTls(TlsContexts.create(identity, trust));
        } catch (TlsException e) {
            throw new PluginException("Secret " + secret.name() + " does not hold usable TLS files: " + e.reason());
        }
    }

    /** Starts TLS. The connection goes to loopback, but the certificate must still name the pod's host. */
    Socket secure(Socket plain, String hostname) throws IOException {
        SSLSocket socket = (SSLSocket) context.getSocketFactory().createSocket(plain, hostname, plain.getPort(), true);
        SSLParameters parameters = socket.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        socket.setSSLParameters(parameters);
        socket.startHandshake();
        return socket;
    }

    private static PemFile pem(Secret secret, String key) throws TlsException {
        return PemFile.of(key, secret.require(key));
    }
}
