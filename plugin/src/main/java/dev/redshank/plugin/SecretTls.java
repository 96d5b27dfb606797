package dev.redshank.plugin;

import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.internal.CertUtils;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.Base64;
import java.util.List;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;

/** A client's TLS from a cluster's Secret, which stays in memory. */
record SecretTls(SSLContext context) {
    static SecretTls of(Secret secret, boolean showsCertificate) {
        try {
            KeyStore authorities = KeyStore.getInstance("PKCS12");
            authorities.load(null, null);
            for (Certificate authority : certificates(secret.require("ca.crt"))) {
                authorities.setCertificateEntry("ca" + authorities.size(), authority);
            }
            TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
            trust.init(authorities);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(showsCertificate ? identity(secret) : new KeyManager[0], trust.getTrustManagers(), null);
            return new SecretTls(context);
        } catch (GeneralSecurityException | IOException | KubernetesClientException e) {
            throw new PluginException("Secret " + secret.name() + " does not hold usable TLS files: " + e.getMessage());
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

    private static KeyManager[] identity(Secret secret) throws GeneralSecurityException, IOException {
        byte[] chain = secret.require("tls.crt");
        String algorithm = certificates(chain).getFirst().getPublicKey().getAlgorithm();
        char[] passphrase = "in memory".toCharArray();
        Base64.Encoder base64 = Base64.getEncoder();
        KeyManagerFactory keys = KeyManagerFactory.getInstance("SunX509");
        keys.init(
                CertUtils.createKeyStore(
                        base64.encodeToString(chain),
                        null,
                        base64.encodeToString(secret.require("tls.key")),
                        null,
                        algorithm,
                        new String(passphrase),
                        null,
                        null),
                passphrase);
        return keys.getKeyManagers();
    }

    private static List<Certificate> certificates(byte[] pem) throws GeneralSecurityException {
        List<Certificate> found = List.copyOf(
                CertificateFactory.getInstance("X.509").generateCertificates(new ByteArrayInputStream(pem)));
        if (found.isEmpty()) {
            throw new GeneralSecurityException("there is no certificate");
        }
        return found;
    }
}
