package dev.redshank.server.tls;

import dev.redshank.engine.TlsSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.BiConsumer;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;

/** What one reading of the TLS directives and their files gave. A connection keeps the one that it began with. */
final class Credentials {
    private final TlsOptions options;
    private final List<String> fileStamps;
    private final Identity server;
    private final Identity client;
    private final Set<X509Certificate> authorities;
    private final TrustManager[] trust;
    private final String[] protocols;
    private final String[] suites;
    private final SSLContext dialling;

    // Apart, so that a session begun without a certificate can never be resumed on the bus.
    private final SSLContext forClients;
    private final SSLContext forBus;

    Credentials(TlsOptions options) throws TlsException {
        // Renegotiation would let a client make the data thread repeat handshakes at will.
        System.setProperty("jdk.tls.rejectClientInitiatedRenegotiation", "true");
        this.options = options;
        // Taken first, so that a change during the reading is noticed later.
        fileStamps = options.fileStamps();
        server = new Identity(options.server());
        client = options.client().equals(options.server()) ? server : new Identity(options.client());
        authorities = readAuthorities(options);
        trust = trustManagers(authorities);
        dialling = context(client);
        forClients = context(server);
        forBus = context(server);
        SSLParameters available = forClients.getDefaultSSLParameters();
        TlsOptions.Negotiation wanted = options.negotiation();
        protocols = Algorithms.protocols(wanted.protocols(), List.of(available.getProtocols()))
                .toArray(String[]::new);
        suites = Algorithms.suites(wanted.cipherSuites(), wanted.ciphers(), List.of(available.getCipherSuites()))
                .toArray(String[]::new);
    }

    TlsOptions options() {
        return options;
    }

    boolean isUpToDate(TlsOptions wanted) throws TlsException {
        return options.equals(wanted) && fileStamps.equals(wanted.fileStamps());
    }

    SSLEngine dial() {
        return engine(dialling, true, TlsSettings.ClientAuth.NO);
    }

    SSLEngine accept(boolean onBus) {
        // The JDK cannot turn resumption off, but a context that serves one connection has nothing to resume.
        SSLContext context = !options.sessions().cached() ? context(server) : onBus ? forBus : forClients;
        return engine(context, false, onBus ? TlsSettings.ClientAuth.YES : options.authClients());
    }

    void describe(BiConsumer<String, Object> field, long unixSeconds) {
        describe(field, "tls_server_cert", server.certificate(), unixSeconds);
        describe(field, "tls_client_cert", client.certificate(), unixSeconds);
        authorities.stream()
                .min(Comparator.comparingLong(Credentials::expiry))
                .ifPresent(first -> describe(field, "tls_ca_cert", first, unixSeconds));
        field.accept("tls_ca_cert_count", authorities.size());
    }

    @Override
    public String toString() {
        return "certificate " + serial(server.certificate()) + ", valid until "
                + Instant.ofEpochSecond(expiry(server.certificate())) + ", and " + authorities.size()
                + " CA certificates";
    }

    private static void describe(
            BiConsumer<String, Object> field, String name, X509Certificate certificate, long unixSeconds) {
        field.accept(name + "_serial", serial(certificate));
        field.accept(name + "_expires_at", expiry(certificate));
        field.accept(name + "_expires_in_seconds", expiry(certificate) - unixSeconds);
    }

    /** As {@code openssl x509 -serial} prints it. */
    private static String serial(X509Certificate certificate) {
        String digits = certificate.getSerialNumber().abs().toString(16).toUpperCase(Locale.ROOT);
        return "0".repeat(digits.length() % 2) + digits;
    }

    private static long expiry(X509Certificate certificate) {
        return certificate.getNotAfter().toInstant().getEpochSecond();
    }

    private SSLEngine engine(SSLContext context, boolean dials, TlsSettings.ClientAuth auth) {
        SSLParameters parameters = new SSLParameters(suites, protocols);
        parameters.setUseCipherSuitesOrder(options.negotiation().preferServerCiphers());
        if (auth == TlsSettings.ClientAuth.YES) {
            parameters.setNeedClientAuth(true);
        } else {
            parameters.setWantClientAuth(auth == TlsSettings.ClientAuth.OPTIONAL);
        }
        SSLEngine engine = context.createSSLEngine();
        engine.setUseClientMode(dials);
        engine.setSSLParameters(parameters);
        return engine;
    }

    private SSLContext context(Identity identity) {
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(new KeyManager[] {identity}, trust, null);
            context.getServerSessionContext()
                    .setSessionCacheSize(options.sessions().cacheSize());
            context.getServerSessionContext()
                    .setSessionTimeout(options.sessions().timeoutSeconds());
            return context;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every Java runtime has TLS", e);
        }
    }

    private static Set<X509Certificate> readAuthorities(TlsOptions options) throws TlsException {
        Set<X509Certificate> found = new LinkedHashSet<>();
        if (options.caFile().isPresent()) {
            found.addAll(Pem.someCertificates(options.caFile().get()));
        }
        for (Path file : options.filesInCaDirectory()) {
            found.addAll(Pem.certificates(file));
        }
        if (found.isEmpty() && options.caDirectory().isPresent()) {
            throw new TlsException(options.caDirectory().get() + " holds no PEM certificate");
        }
        return found;
    }

    /** Trusts these alone, and never the JDK's own list. */
    static TrustManager[] trustManagers(Set<X509Certificate> authorities) throws TlsException {
        try {
            KeyStore store = KeyStore.getInstance("PKCS12");
            store.load(null, null);
            for (X509Certificate authority : authorities) {
                store.setCertificateEntry("ca" + store.size(), authority);
            }
            TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
            factory.init(store);
            return factory.getTrustManagers();
        } catch (GeneralSecurityException | IOException e) {
            throw new TlsException("cannot use the CA certificates: " + e.getMessage());
        }
    }
}
