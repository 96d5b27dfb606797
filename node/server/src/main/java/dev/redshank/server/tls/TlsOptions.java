package dev.redshank.server.tls;

import dev.redshank.common.tls.PemFile;
import dev.redshank.common.tls.TlsException;
import dev.redshank.common.tls.TlsIdentity;
import dev.redshank.config.Setting;
import dev.redshank.engine.ServerSettings;
import dev.redshank.engine.TlsSettings;
import dev.redshank.platform.Disk;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The TLS directives at one instant, so that another thread can load what they name. */
record TlsOptions(
        KeyFiles server,
        KeyFiles client,
        Optional<Path> caFile,
        Optional<Path> caDirectory,
        TlsSettings.ClientAuth authClients,
        Negotiation negotiation,
        Sessions sessions) {
    private static final int MAX_CA_FILES = 4096;

    /** Where one certificate chain and its key are kept. */
    record KeyFiles(Path certFile, Path keyFile, String password) {
        TlsIdentity load() throws TlsException {
            return new TlsIdentity(PemFile.read(certFile), PemFile.read(keyFile), password);
        }

        /** Leaves out the password. */
        @Override
        public String toString() {
            return certFile.toString();
        }
    }

    record Negotiation(String protocols, String ciphers, String cipherSuites, boolean preferServerCiphers) {}

    record Sessions(boolean cached, int cacheSize, int timeoutSeconds) {}

    static TlsOptions of(ServerSettings settings) throws TlsException {
        TlsSettings tls = settings.tls;
        KeyFiles server = source(settings, tls.certFile, tls.keyFile, tls.keyPassword);
        boolean twoIdentities =
                !tls.clientCertFile.get().isEmpty() || !tls.clientKeyFile.get().isEmpty();
        Optional<Path> caFile = path(settings, tls.caFile);
        Optional<Path> caDirectory = path(settings, tls.caDirectory);
        boolean verifies =
                tls.authClients.get() != TlsSettings.ClientAuth.NO || tls.cluster.get() || tls.replication.get();
        if (verifies && caFile.isEmpty() && caDirectory.isEmpty()) {
            throw new TlsException(
                    "tls-ca-cert-file or tls-ca-cert-dir must be set for tls-auth-clients, tls-cluster and tls-replication");
        }
        return new TlsOptions(
                server,
                twoIdentities ? source(settings, tls.clientCertFile, tls.clientKeyFile, tls.clientKeyPassword) : server,
                caFile,
                caDirectory,
                tls.authClients.get(),
                new Negotiation(
                        tls.protocols.get(), tls.ciphers.get(), tls.cipherSuites.get(), tls.preferServerCiphers.get()),
                new Sessions(tls.sessionCaching.get(), tls.sessionCacheSize.get(), tls.sessionTimeoutSeconds.get()));
    }

    List<Path> filesInCaDirectory() throws TlsException {
        if (caDirectory.isEmpty()) {
            return List.of();
        }
        try (Stream<Path> entries = Files.list(caDirectory.get())) {
            List<Path> files = entries.filter(Files::isRegularFile)
                    .limit(MAX_CA_FILES + 1)
                    .sorted()
                    .toList();
            if (files.size() > MAX_CA_FILES) {
                throw new TlsException(caDirectory.get() + " holds more than " + MAX_CA_FILES + " files");
            }
            return files;
        } catch (IOException e) {
            throw new TlsException("cannot list " + caDirectory.get() + ": " + Disk.describe(e));
        } catch (UncheckedIOException e) {
            throw new TlsException("cannot list " + caDirectory.get() + ": " + e.getMessage());
        }
    }

    /** The result changes once any of the files is rewritten or replaced, also behind a symbolic link. */
    List<String> fileStamps() throws TlsException {
        List<Path> files = new ArrayList<>(filesInCaDirectory());
        files.addAll(List.of(server.certFile(), server.keyFile(), client.certFile(), client.keyFile()));
        caFile.ifPresent(files::add);
        return files.stream().map(TlsOptions::stamp).toList();
    }

    private static String stamp(Path file) {
        try {
            BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
            return attributes.fileKey() + " " + attributes.lastModifiedTime() + " " + attributes.size();
        } catch (IOException _) {
            return "unreadable";
        }
    }

    private static KeyFiles source(
            ServerSettings settings, Setting<String> certFile, Setting<String> keyFile, Setting<String> password)
            throws TlsException {
        return new KeyFiles(required(settings, certFile), required(settings, keyFile), password.get());
    }

    private static Path required(ServerSettings settings, Setting<String> file) throws TlsException {
        return path(settings, file).orElseThrow(() -> new TlsException(file.name() + " is not set"));
    }

    private static Optional<Path> path(ServerSettings settings, Setting<String> file) {
        return file.get().isEmpty() ? Optional.empty() : Optional.of(settings.directory.resolve(file.get()));
    }
}
