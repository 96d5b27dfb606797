package dev.redshank.transfer.cli;

import dev.redshank.transfer.net.ServerConnector;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options for a server in --from. */
final class SourceOptions {
    @Option(names = "--from-user")
    @Nullable
    String user;

    @Option(names = "--from-password-file")
    @Nullable
    String passwordFile;

    @Option(names = "--from-cacert")
    @Nullable
    String caFile;

    @Option(names = "--from-cert")
    @Nullable
    String certFile;

    @Option(names = "--from-key")
    @Nullable
    String keyFile;

    @Option(names = "--from-tls-name")
    @Nullable
    String tlsName;

    ServerConnector endpoint(String url) {
        return new ServerOptions("from", user, passwordFile, caFile, certFile, keyFile, tlsName).endpoint(url);
    }
}
