package dev.redshank.operator.nodes;

import static org.awaitility.Awaitility.await;

import dev.redshank.operator.access.ClusterKey;
import dev.redshank.operator.access.Keyring;
import dev.redshank.operator.access.PasswordPair;
import dev.redshank.operator.model.OperatorLoop;
import dev.redshank.operator.plan.Step;
import dev.redshank.operator.resources.AuthSecrets;
import dev.redshank.operator.resources.NodeConfig;
import dev.redshank.operator.time.OperatorClock;
import dev.redshank.operator.topology.Inventory;
import dev.redshank.operator.topology.Observation;
import dev.redshank.operator.topology.PodIndex;
import dev.redshank.operator.topology.PodState;
import dev.redshank.operator.topology.WorkerNode;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;

/** Stands in for Kubernetes alone: each pod is a real redis-server on a loopback address of its own. */
public final class LocalServers implements AutoCloseable {
    /** Awkward on purpose: it must survive the config file, AUTH and MIGRATE. */
    public static final String PASSWORD = "a \"b\" \\ é\nport 1";

    public static final Keyring KEYRING =
            Keyring.first(new PasswordPair(PASSWORD, null), ClusterKey.first("key", "", false));

    static final int PORT = 16_400;

    private static final String SUBNET = "127." + (100 + ProcessHandle.current().pid() % 100) + ".77.";
    private static final NodeConfig CONFIG = new NodeConfig(
            new TreeMap<>(
                    Map.of("cluster-node-timeout", "2000", "repl-diskless-sync-delay", "0", "save", "3600 1 300 100")),
            0);

    private record Server(PodState pod, Process process) {}

    private final Path root;
    private final String server;
    private final SortedMap<Integer, Integer> sizes = new TreeMap<>();
    private final SortedMap<PodIndex, Server> servers = new TreeMap<>();
    private final OperatorLoop operator = new OperatorLoop(true);
    private int addresses;

    public LocalServers(Path root, String server) {
        this.server = server;
        this.root = root;
    }

    public OperatorLoop operator() {
        return operator;
    }

    public NodeConnections connections() {
        return new NodeConnections(PORT, KEYRING, null);
    }

    List<PodState> pods() {
        return servers.values().stream().map(Server::pod).toList();
    }

    public Observation observe(NodeConnections connections) {
        return ClusterObserver.observe(connections, new Inventory(sizes, pods(), Set.of(), Set.of()));
    }

    public void converge() {
        runUntil(step -> step instanceof Step.Done);
    }

    /** Returns the first step that matches, without taking it. */
    public Step runUntil(Predicate<Step> end) {
        AtomicReference<Step> last = new AtomicReference<>();
        await().atMost(Duration.ofMinutes(2))
                .pollInSameThread()
                .pollInterval(Duration.ofMillis(10))
                .ignoreException(NodeException.class)
                .until(() -> reconcile(end, last), message -> end.test(last.get()));
        return last.get();
    }

    private String reconcile(Predicate<Step> end, AtomicReference<Step> last) {
        startMissing();
        try (NodeConnections connections = connections()) {
            Step step = operator.plan(observe(connections));
            last.set(step);
            if (!end.test(step)) {
                perform(step, connections);
            }
            return step.message();
        }
    }

    private void perform(Step step, NodeConnections connections) {
        switch (step) {
            case Step.OnNodes onNodes -> new ClusterAdminClient(connections, OperatorClock.system()).execute(onNodes);
            case Step.Resize resize -> sizes.putAll(resize.sizes());
            case Step.RemoveShard remove -> sizes.remove(remove.shard());
            case Step.Idle _ -> {}
            default -> throw new AssertionError("unexpected: " + step.message());
        }
        pods().stream()
                .map(PodState::index)
                .filter(index -> index.ordinal() >= sizes.getOrDefault(index.shard(), 0))
                .forEach(this::loseVolume);
    }

    private void startMissing() {
        sizes.forEach((shard, size) -> {
            for (int ordinal = 0; ordinal < size; ordinal++) {
                servers.computeIfAbsent(new PodIndex(shard, ordinal), this::start);
            }
        });
    }

    private Server start(PodIndex index) {
        String name = name(index);
        String ip = SUBNET + ++addresses;
        try {
            Path directory = Files.createDirectories(root.resolve(name));
            Path config =
                    Files.writeString(directory.resolve("node.conf"), CONFIG.file() + AuthSecrets.authFile(KEYRING));
            Process process = new ProcessBuilder(
                            server,
                            "--include",
                            config.toString(),
                            "--port",
                            Integer.toString(PORT),
                            "--bind",
                            ip,
                            "--cluster-announce-ip",
                            ip,
                            "--cluster-announce-hostname",
                            name)
                    .directory(directory.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(ProcessBuilder.Redirect.appendTo(
                            root.resolve(name + ".log").toFile()))
                    .start();
            return new Server(
                    new PodState(
                            index,
                            name,
                            name,
                            ip,
                            WorkerNode.NONE,
                            PodState.Phase.RUNNING,
                            false,
                            PodState.Fault.NONE,
                            ""),
                    process);
        } catch (IOException e) {
            throw new UncheckedIOException("this test needs " + server + " (apt-get install redis-server)", e);
        }
    }

    private static String name(PodIndex index) {
        return "pod-" + index.shard() + "-" + index.ordinal();
    }

    /** They stop cleanly, and the next reconciliation starts them on new addresses. */
    void deleteAllPods() {
        servers.values().forEach(running -> running.process().destroy());
        servers.values().forEach(running -> running.process().onExit().join());
        servers.clear();
    }

    void loseVolume(PodIndex index) {
        servers.remove(index).process().destroyForcibly().onExit().join();
        for (File file : root.resolve(name(index)).toFile().listFiles()) {
            if (!file.delete()) {
                throw new IllegalStateException("could not delete " + file);
            }
        }
    }

    @Override
    public void close() {
        servers.values()
                .forEach(running -> running.process().destroyForcibly().onExit().join());
    }
}
