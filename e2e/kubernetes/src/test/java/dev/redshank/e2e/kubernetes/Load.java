package dev.redshank.e2e.kubernetes;

import static dev.redshank.e2e.kubernetes.Sandbox.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.client.readiness.Readiness;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The test's side of a {@link LoadClient} pod. */
final class Load {
    static final String POD = "load";

    private final ClusterUnderTest cluster;
    private final Sandbox sandbox;
    private UnaryOperator<String> hostOfPod;
    private String password;

    Load(ClusterUnderTest cluster) {
        this(cluster, cluster.sandbox(), cluster.name() + ":6379", "", false);
    }

    private Load(ClusterUnderTest cluster, Sandbox sandbox, String address, String authorities, boolean outside) {
        this.cluster = cluster;
        this.sandbox = sandbox;
        hostOfPod = name -> cluster.pod(name).getStatus().getPodIP();
        password = cluster.password();
        Pod pod = ToolPods.of(
                POD,
                LoadClient.class,
                Map.of(
                        "SERVICE",
                        address,
                        "PASSWORD",
                        password,
                        "AUTHORITIES",
                        authorities,
                        "PREFIX",
                        outside ? "outside:" : "key:"));
        sandbox.client()
                .resource(pod.edit()
                        .editSpec()
                        .withHostNetwork(outside)
                        .withRestartPolicy("Always")
                        .editFirstContainer()
                        .withNewReadinessProbe()
                        .withPeriodSeconds(1)
                        .withNewTcpSocket()
                        .withNewPort(LoadClient.HTTP_PORT)
                        .endTcpSocket()
                        .endReadinessProbe()
                        .endContainer()
                        .endSpec()
                        .build())
                .create();
        eventually()
                .until(() -> Readiness.isPodReady(
                        sandbox.client().pods().withName(POD).get()));
    }

    /** Verifies the chain and the name of every node. The suffix follows the name of a Service in a full hostname. */
    static Load overTls(ClusterUnderTest cluster, String authorities, String suffix) {
        Load load = new Load(cluster, cluster.sandbox(), cluster.name() + suffix + ":6379", authorities, false);
        load.hostOfPod = pod -> pod + "." + cluster.name() + "-nodes" + suffix;
        return load;
    }

    /** A client that knows nothing of clusters, and tries no command twice. */
    static Load plain(ClusterUnderTest cluster) {
        return new Load(cluster, cluster.sandbox(), cluster.name() + "-primary:6379", "", false);
    }

    /** Runs on a worker's own network, which takes a privileged sandbox. */
    static Load outside(ClusterUnderTest cluster, Sandbox sandbox, String address) {
        return new Load(cluster, sandbox, address, "", true);
    }

    /** Writes throughout the change, and then checks that the client saw no error and lost no write. */
    void writeDuring(Runnable change) {
        ask("write");
        change.run();
        assertThat(assertNothingLost()).as("acknowledged writes").isGreaterThan(100);
    }

    /** For a fault that the client may notice. Returns how many acknowledged writes were lost, once it writes again. */
    long writeThrough(Runnable fault) {
        ask("write");
        fault.run();
        long before = offset(cluster.shard(0).primary());
        eventually().until(() -> offset(cluster.shard(0).primary()) > before + 10_000);
        Properties report = verify();
        System.out.println("Through a fault: " + report);
        return Long.parseLong(report.getProperty("lost"));
    }

    /** Writes every key once, and waits until the replicas have it. */
    void seed() {
        writeDuring(() -> eventually().until(() -> keysOnPrimaries() == Ledger.KEYS));
        cluster.status()
                .shards()
                .forEach(shard -> shard.replicas()
                        .forEach(replica -> eventually().until(() -> offset(replica) >= offset(shard.primary()))));
    }

    private long offset(String pod) {
        return Long.parseLong(info(pod, "master_repl_offset"));
    }

    long keysOnPrimaries() {
        return cluster.status().shards().stream()
                .mapToLong(shard -> Long.parseLong(send(shard.primary(), "DBSIZE")))
                .sum();
    }

    /** Returns how many writes were acknowledged since the last check. */
    long assertNothingLost() {
        Properties report = verify();
        assertThat(report).containsEntry("lost", "0").containsEntry("errors", "0");
        long acknowledged = Long.parseLong(report.getProperty("acknowledged"));
        System.out.println("Read every key back, after " + acknowledged + " more acknowledged writes");
        return acknowledged;
    }

    private Properties verify() {
        Properties report = new Properties();
        try {
            report.load(new StringReader(ask("verify")));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return report;
    }

    void switchPassword(String changed) {
        ask("login", changed);
        password = changed;
    }

    List<String> knownAddresses() {
        return List.of(ask("nodes").split(" "));
    }

    /** Returns how many of the writes were refused for lack of memory. */
    int fill(int count, int bytes) {
        return Integer.parseInt(ask("fill", Integer.toString(count), Integer.toString(bytes)));
    }

    /** The reply of one pod's node, or its error after a minus. The command is split at spaces. */
    String send(String pod, String command) {
        return sendAs("default", password, pod, command);
    }

    /** The same for a pod of another cluster. */
    String sendTo(ClusterUnderTest other, String pod, String command) {
        return sendToHost(other.pod(pod).getStatus().getPodIP(), "default", other.password(), command);
    }

    String sendAs(String user, String itsPassword, String pod, String command) {
        return sendToHost(hostOfPod.apply(pod), user, itsPassword, command);
    }

    private String sendToHost(String host, String user, String itsPassword, String command) {
        return ask(Stream.concat(Stream.of("send", host, user, itsPassword), Arrays.stream(command.split(" ")))
                .toArray(String[]::new));
    }

    List<String> sendToAll(String command) {
        return cluster.podNames().stream().map(pod -> send(pod, command)).toList();
    }

    String info(String pod, String field) {
        return send(pod, "INFO")
                .lines()
                .filter(line -> line.startsWith(field + ":"))
                .map(line -> line.substring(field.length() + 1))
                .findFirst()
                .orElse("");
    }

    /** The directive's value on each node. */
    List<String> setting(String directive) {
        return sendToAll("CONFIG GET " + directive).stream()
                .map(reply -> reply.replaceAll("^\\[" + directive + ", |]$", ""))
                .toList();
    }

    /** Hands a shard over, as a person would, and waits until the status shows it. */
    void failOver(int shard) {
        String replica = cluster.shard(shard).replicas().getFirst();
        assertThat(send(replica, "CLUSTER FAILOVER")).isEqualTo("OK");
        eventually()
                .until(() -> replica.equals(cluster.shard(shard).primary())
                        && !cluster.shard(shard).replicas().isEmpty());
    }

    /** Ends the process with no handover and no save, sooner than a kill could be arranged. */
    void crash(String pod) {
        assertThat(send(pod, "SHUTDOWN NOSAVE NOW FORCE")).doesNotStartWith("-ERR");
    }

    private String ask(String... words) {
        String request = Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString(String.join("\0", words).getBytes(UTF_8));
        String answer = sandbox.client()
                .raw("/api/v1/namespaces/%s/pods/%s:%d/proxy/%s"
                        .formatted(sandbox.namespace(), POD, LoadClient.HTTP_PORT, request));
        assertThat(answer).doesNotStartWith("failure: ");
        return answer;
    }
}
