package dev.redshank.engine;

import static dev.redshank.config.Setting.Trait.SECRET;
import static dev.redshank.config.Setting.Trait.VOLATILE;

import dev.redshank.config.Config;
import dev.redshank.config.Setting;
import dev.redshank.config.WorkingDirectory;
import java.nio.file.Path;

/** The directives for TLS. */
public final class TlsSettings {
    /** Whether a client must show a certificate. */
    public enum ClientAuth {
        YES,
        NO,
        OPTIONAL
    }

    public final Setting<Integer> port;
    public final Setting<Boolean> cluster;
    public final Setting<Boolean> replication;
    public final Setting<ClientAuth> authClients;
    public final Setting<String> certFile;
    public final Setting<String> keyFile;
    public final Setting<String> keyPassword;
    public final Setting<String> clientCertFile;
    public final Setting<String> clientKeyFile;
    public final Setting<String> clientKeyPassword;
    public final Setting<String> caFile;
    public final Setting<String> caDirectory;
    public final Setting<String> protocols;
    public final Setting<String> ciphers;
    public final Setting<String> cipherSuites;
    public final Setting<Boolean> preferServerCiphers;
    public final Setting<Boolean> sessionCaching;
    public final Setting<Integer> sessionCacheSize;
    public final Setting<Integer> sessionTimeoutSeconds;

    TlsSettings(Config config, WorkingDirectory directory) {
        port = config.integer("tls-port", 0, 0, 65535);
        cluster = config.bool("tls-cluster", false);
        replication = config.bool("tls-replication", false);
        authClients = config.choice("tls-auth-clients", ClientAuth.YES);
        certFile = path(config, directory, "tls-cert-file");
        keyFile = path(config, directory, "tls-key-file");
        keyPassword = config.string("tls-key-file-pass", "").with(SECRET);
        clientCertFile = path(config, directory, "tls-client-cert-file");
        clientKeyFile = path(config, directory, "tls-client-key-file");
        clientKeyPassword = config.string("tls-client-key-file-pass", "").with(SECRET);
        caFile = path(config, directory, "tls-ca-cert-file");
        caDirectory = path(config, directory, "tls-ca-cert-dir");
        protocols = config.string("tls-protocols", "");
        ciphers = config.string("tls-ciphers", "");
        cipherSuites = config.string("tls-ciphersuites", "");
        preferServerCiphers = config.bool("tls-prefer-server-ciphers", false);
        sessionCaching = config.bool("tls-session-caching", true);
        sessionCacheSize = config.integer("tls-session-cache-size", 20 * 1024, 0, Integer.MAX_VALUE);
        sessionTimeoutSeconds = config.integer("tls-session-cache-timeout", 300, 0, Integer.MAX_VALUE);
    }

    public boolean isOn() {
        return port.get() != 0 || cluster.get() || replication.get();
    }

    private static Setting<String> path(Config config, WorkingDirectory directory, String name) {
        return config.string(name, "", text -> {
                    Path _ = directory.resolve(text);
                    return text;
                })
                .with(VOLATILE);
    }
}
