package dev.redshank.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ScopeType;
import redis.clients.jedis.exceptions.JedisException;

/** The command line of {@code kubectl redshank}. */
@Command(
        name = "kubectl redshank",
        description = "Looks into and commands a RedisCluster.",
        synopsisSubcommandLabel = "COMMAND")
public final class Main {
    private static final String NAME = "The RedisCluster's name.";

    @Option(
            names = {"-n", "--namespace"},
            scope = ScopeType.INHERIT,
            description = "As for kubectl.")
    @Nullable
    String namespace;

    @Option(names = "--context", scope = ScopeType.INHERIT, description = "As for kubectl.")
    @Nullable
    String context;

    @Option(names = "--kubeconfig", scope = ScopeType.INHERIT, description = "As for kubectl.")
    @Nullable
    String kubeconfig;

    @Option(
            names = {"-h", "--help"},
            scope = ScopeType.INHERIT,
            usageHelp = true,
            description = "Shows this help.")
    boolean help;

    private Main() {}

    public static void main(String[] arguments) {
        // The hook also runs on Ctrl-C or a signal, so no port-forward is left behind.
        Runtime.getRuntime()
                .addShutdownHook(
                        new Thread(() -> ProcessHandle.current().children().forEach(ProcessHandle::destroy)));
        System.exit(new CommandLine(new Main())
                .setExpandAtFiles(false)
                .setExecutionExceptionHandler((exception, _, _) -> {
                    if (!(exception instanceof PluginException || exception instanceof JedisException)) {
                        throw exception;
                    }
                    System.err.println("error: " + exception.getMessage());
                    return 1;
                })
                .execute(arguments));
    }

    @Command(description = "Shows each node's role, slots, keys, memory and replication lag.")
    void status(@Parameters(paramLabel = "CLUSTER", description = NAME) String name) {
        System.out.print(StatusCommand.of(cluster(name)));
    }

    @Command(description = "Hands a shard over to one of its replicas, without losing a write.")
    void failover(
            @Parameters(paramLabel = "CLUSTER", description = NAME) String name,
            @Parameters(paramLabel = "TARGET", description = "A shard's number, or the pod to promote.") String target)
            throws InterruptedException {
        System.out.println(new ShardFailover(System::nanoTime).run(cluster(name), target));
    }

    @Command(description = "Runs a command, or else each line of standard input, and follows redirects.")
    int cli(
            @Option(names = "--pod", paramLabel = "POD", description = "The node to start at. Default: a primary.")
                    @Nullable
                    String pod,
            @Parameters(index = "0", paramLabel = "CLUSTER", description = NAME) String name,
            @Parameters(
                            index = "1..*",
                            paramLabel = "WORD",
                            description = "The command. Put -- before it if a word starts with a dash.")
                    @Nullable
                    List<String> words)
            throws IOException {
        ClusterAccess cluster = cluster(name);
        CliCommand shell = new CliCommand(cluster, pod == null ? cluster.anyPrimary() : cluster.pod(pod));
        boolean succeeded = words == null
                ? shell.runInput()
                : shell.run(words.stream().map(word -> word.getBytes(UTF_8)).toList());
        return succeeded ? 0 : 1;
    }

    @Command(description = "Has the operator replace the pods one at a time, without losing a write.")
    void restart(@Parameters(paramLabel = "CLUSTER", description = NAME) String name) {
        ClusterAccess.resource(kubectl(), name);
        System.out.print(
                kubectl().text("rollout", "restart", "statefulset", "--selector=redshank.dev/cluster=" + name));
    }

    @Command(description = "Takes a backup to where the cluster's other backups go, and waits for it.")
    void backup(
            @Parameters(paramLabel = "CLUSTER", description = NAME) String name,
            @Option(
                            names = "--like",
                            paramLabel = "BACKUP",
                            description = "The RedisClusterBackup to take the storage from.")
                    @Nullable
                    String like)
            throws InterruptedException {
        System.out.println(new Backups(kubectl(), name).take(like));
    }

    @Command(description = "Lists the backups that were in the storage when the latest was taken.")
    void backups(@Parameters(paramLabel = "CLUSTER", description = NAME) String name) {
        System.out.print(new Backups(kubectl(), name).list());
    }

    @Command(description = "Stops the operator from changing the cluster. The nodes go on serving.")
    void pause(@Parameters(paramLabel = "CLUSTER", description = NAME) String name) {
        setPaused(name, true);
    }

    @Command(description = "Lets the operator change the cluster again.")
    void resume(@Parameters(paramLabel = "CLUSTER", description = NAME) String name) {
        setPaused(name, false);
    }

    @Command(description = "Writes a zip file of the cluster's objects, events, logs and INFO, without secrets.")
    void report(
            @Parameters(paramLabel = "CLUSTER", description = NAME) String name,
            @Option(
                            names = {"-o", "--output"},
                            paramLabel = "FILE",
                            description = "Default: CLUSTER-report.zip.")
                    @Nullable
                    Path output) {
        Path file = Objects.requireNonNullElse(output, Path.of(name + "-report.zip"));
        try {
            new SupportBundle(kubectl(), name).write(file);
        } catch (IOException e) {
            throw new PluginException("cannot write a new " + file + ": " + e);
        }
        System.out.println("Wrote " + file);
    }

    private void setPaused(String name, boolean paused) {
        ClusterAccess.resource(kubectl(), name);
        System.out.print(kubectl()
                .text(
                        "patch",
                        ClusterAccess.KIND,
                        name,
                        "--type=merge",
                        "--patch={\"spec\":{\"paused\":" + paused + "}}"));
    }

    private ClusterAccess cluster(String name) {
        return ClusterAccess.read(kubectl(), name);
    }

    private Kubectl kubectl() {
        List<String> flags = Stream.of(
                        flag("namespace", namespace), flag("context", context), flag("kubeconfig", kubeconfig))
                .flatMap(Optional::stream)
                .toList();
        return new Kubectl(flags);
    }

    private static Optional<String> flag(String name, @Nullable String value) {
        return Optional.ofNullable(value).map(given -> "--" + name + "=" + given);
    }
}
