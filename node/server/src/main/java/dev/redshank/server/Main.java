package dev.redshank.server;

import dev.redshank.common.memory.MaxMemory;
import dev.redshank.config.CommandLine;
import dev.redshank.config.StartupException;
import dev.redshank.config.Version;
import dev.redshank.engine.ServerSettings;
import dev.redshank.server.os.CLocale;
import dev.redshank.server.os.Daemon;
import dev.redshank.server.os.LocalOperatingSystem;
import dev.redshank.server.os.LogWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** The entry point of {@code redshank-server}. */
public final class Main {
    private static final String USAGE = """
            Usage: redshank-server [/path/to/redis.conf] [--directive value ...] [-]
                   redshank-server /path/to/sentinel.conf --sentinel
                   redshank-server --version

            Directives are those of Redis. A lone dash reads more of them from standard input.

              redshank-server --port 7777 --dir /var/lib/redshank
              redshank-server /etc/redis/redis.conf --replicaof 127.0.0.1 6379
            """;

    private Main() {}

    public static void main(String[] arguments) {
        switch (arguments.length == 1 ? arguments[0] : "") {
            case "-v", "--version" ->
                System.out.println("Redshank server v=" + Version.REDSHANK + " redis_version=" + Version.REDIS);
            case "-h", "--help" -> System.out.print(USAGE);
            default -> System.exit(serve(List.of(arguments)));
        }
    }

    private static int serve(List<String> arguments) {
        CLocale.use();
        try {
            Path currentDirectory = Path.of("").toAbsolutePath();
            CommandLine commandLine = CommandLine.parse(arguments, currentDirectory);
            Settings settings = new Settings(currentDirectory);
            if ("yes".equals(System.getenv(MaxMemory.FIT_VARIABLE))) {
                LocalOperatingSystem.containerLimit()
                        .ifPresent(limit -> settings.store.maxmemory.set(MaxMemory.fitting(limit)));
            }
            Set<String> ignored = settings.load(commandLine, System.in);

            if (Daemon.isThisProcess()) {
                Daemon.leaveSession();
            } else if (settings.server.daemonize.get()
                    && settings.server.supervision() == ServerSettings.Supervision.NO) {
                Daemon.launch(Main.class, commandLine, arguments);
                return 0;
            }
            return new ServerProcess(settings, commandLine.file()).run(ignored);
        } catch (StartupException e) {
            System.err.println("redshank-server: " + LogWriter.printable(Objects.requireNonNull(e.getMessage())));
            return 1;
        }
    }
}
