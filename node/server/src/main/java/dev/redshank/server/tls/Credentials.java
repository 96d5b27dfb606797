package dev.redshank.server.tls;

import dev.redshank.common.tls.PemFile;
import dev.redshank.common.tls.TlsContexts;
import dev.redshank.common.tls.TlsException;
import dev.redshank.common.tls.TlsIdentity;
import dev.redshank.engine.TlsSettings;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.BiConsumer;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.TrustManager;

/** The keys, certificates and contexts from one reading of the TLS files. A connection keeps the one that it began with. */
final class Credentials {
    private final TlsOptions options;
    private final List<String> fileStamps;
    private final TlsIdentity server;
    private final TlsIdentity client;
    private final Set<X509Certificate> authorities;
    private final TrustManager[] trust;
    private final String[] protocols;
    private final String[] suites;
    private final SSLContext dialling;

    // The contexts are separate, so that a session begun without a certificate can never be resumed on the bus.
    private final SSLContext forClients;
    private final SSLContext forBus;

    Credentials(TlsOptions options) throws TlsException {
        // Renegotiation would let a client make the data thread repeat handshakes at will.
        System.setProperty("jdk.tls.rejectClientInitiatedRenegotiation", "true");
        this.options = options;
        // The stamps are taken first, so that a change during the reading is noticed later.
        fileStamps = options.fileStamps();
        server = options.server().load();
        client = options.client().equals(options.server())
                ? server
                : options.client().load();
        authorities = readAuthorities(options);
        trust = TlsContexts.trusting(authorities);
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

    /** The serial number as {@code openssl x509 -serial} prints it. */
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

    private SSLContext context(TlsIdentity identity) {
        SSLContext context = TlsContexts.create(identity, trust);
        context.getServerSessionContext().setSessionCacheSize(options.sessions().cacheSize());
        context.getServerSessionContext().setSessionTimeout(options.sessions().timeoutSeconds());
        return context;
    }

    private static Set<X509Certificate> readAuthorities(TlsOptions options) throws TlsException {
        Set<X509Certificate> found = new LinkedHashSet<>();
        if (options.caFile().isPresent()) {
            found.addAll(PemFile.read(options.caFile().get()).requireCertificates());
        }
        for (Path file : options.filesInCaDirectory()) {
            found.addAll(PemFile.read(file).certificates());
        }
        if (found.isEmpty() && options.caDirectory().isPresent()) {
            throw new TlsException(options.caDirectory().get() + " holds no PEM certificate");
        }
        return found;
    }
}
