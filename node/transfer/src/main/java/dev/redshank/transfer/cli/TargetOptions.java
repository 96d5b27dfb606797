package dev.redshank.transfer.cli;

import dev.redshank.transfer.destination.Target;
import dev.redshank.transfer.net.Deployment;
import dev.redshank.transfer.net.ServerConnector;
import dev.redshank.transfer.report.Progress;
import java.time.Duration;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options for the server that restore and import write to. */
final class TargetOptions {
    @Option(names = "--to")
    @Nullable
    String url;

    @Option(names = "--flush", arity = "0")
    boolean flush;

    @Option(names = "--replace", arity = "0")
    boolean replace;

    @Option(names = "--skip-unknown-types", arity = "0")
    boolean skipUnknownTypes;

    @Option(names = "--to-user")
    @Nullable
    String user;

    @Option(names = "--to-password-file")
    @Nullable
    String passwordFile;

    @Option(names = "--to-cacert")
    @Nullable
    String caFile;

    @Option(names = "--to-cert")
    @Nullable
    String certFile;

    @Option(names = "--to-key")
    @Nullable
    String keyFile;

    @Option(names = "--to-tls-name")
    @Nullable
    String tlsName;

    /** Checks the options now. The supplier connects later, once the source has been checked too. */
    Supplier<Target> connector(Duration timeout, Progress progress) {
        ServerConnector server = new ServerOptions("to", user, passwordFile, caFile, certFile, keyFile, tlsName)
                .endpoint(ArgumentParser.required("--to", url));
        if (flush && replace) {
            throw new UsageException("--replace and --flush exclude each other");
        }
        progress.skipUnknownTypes(skipUnknownTypes);
        Target.Existing existing =
                flush ? Target.Existing.FLUSH : replace ? Target.Existing.REPLACE : Target.Existing.REFUSE;
        return () -> new Target(Deployment.at(server), existing, timeout, progress);
    }
}
