package dev.redshank.operator.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.redshank.api.RedisClusterBackup;
import dev.redshank.api.RedisClusterStatus;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HttpEndpointsTest {
    private static final RedisClusterStatus STATUS =
            new KubernetesSerialization().unmarshal("""
            conditions: [{type: Available, status: "True"}, {type: Ready, status: "False"}]
            shardCount: 3
            resharding: {movedSlots: 10, totalSlots: 4096, progress: 10/4096}
            certificateExpiry: "1970-01-02T00:00:00Z"
            """, RedisClusterStatus.class);

    private static final RedisClusterBackup BACKUP =
            new KubernetesSerialization().unmarshal("""
            metadata: {name: nightly, namespace: team, creationTimestamp: "1970-01-01T00:00:00Z"}
            spec: {cluster: shop, schedule: "@daily"}
            status: {run: {phase: Failed}, lastBackup: b, lastBackupTime: "1970-01-01T00:01:00Z", backups: [{name: b, bytes: 90}, {name: a, bytes: 5}]}
            """, RedisClusterBackup.class);

    private final List<ClusterReport> reports = new CopyOnWriteArrayList<>(
            List.of(new ClusterReport("team", "demo", STATUS, Map.of("MovingSlots", 2L), 1, 7, Duration.ZERO)));
    private final OperatorHealth health = new OperatorHealth(InstantSource.system());
    private final OperatorMetrics metrics =
            new OperatorMetrics(health::isLeading, () -> reports, () -> List.of(BACKUP));
    private HttpServer server;

    @BeforeEach
    void start() throws IOException {
        server = HttpEndpoints.serve(new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), 0), health, metrics);
        metrics.recordReconciliation(Duration.ofMillis(20), true);
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    @Test
    void probesSayWhy() throws Exception {
        assertThat(get("/livez").statusCode()).isEqualTo(200);
        assertThat(get("/readyz"))
                .extracting(HttpResponse::statusCode, HttpResponse::body)
                .containsExactly(503, "starting\n");
        assertThat(get("/").statusCode()).isEqualTo(404);
    }

    @Test
    void aStandbyReportsNoCluster() throws Exception {
        assertThat(get("/metrics").body())
                .contains("redshank_operator_leader 0.0")
                .doesNotContain("demo");
    }

    @Test
    void aScheduleShowsItsLastGoodBackupAndItsFailure() throws Exception {
        health.lead(() -> true);
        String labels = "{backup=\"nightly\",namespace=\"team\",redis_cluster=\"shop\"} ";

        assertThat(get("/metrics").body())
                .contains(
                        "backup_last_success_timestamp_seconds" + labels + "60.0",
                        "backup_size_bytes" + labels + "90.0",
                        "backup_failed" + labels + "1.0");
    }

    @Test
    void aClustersMetricsGoWithIt() throws Exception {
        health.lead(() -> true);
        assertThat(get("/metrics").body())
                .contains(
                        "redshank_operator_reconcile_errors_total 1.0",
                        "redshank_operator_cluster_condition{condition=\"Available\",namespace=\"team\",redis_cluster=\"demo\"} 1.0",
                        "redshank_operator_cluster_condition{condition=\"Ready\",namespace=\"team\",redis_cluster=\"demo\"} 0.0",
                        "redshank_operator_cluster_certificate_expiry_timestamp_seconds{namespace=\"team\",redis_cluster=\"demo\"} 86400.0");
        reports.clear();
        assertThat(get("/metrics").body()).doesNotContain("demo");
    }

    /** The chart's tests hold the alerts and the dashboard to this same list. */
    @Test
    void theManualListsExactlyWhatIsServed() throws Exception {
        health.lead(() -> true);
        assertThat(names("(?m)^(\\w+)", get("/metrics").body().replaceAll("_(bucket|sum|count)\\b", "")))
                .isEqualTo(names(
                        "(?m)^\\| `(redshank_operator_\\w+)", Files.readString(Path.of("../docs/monitoring.md"))));
    }

    @Test
    void promtoolFindsNoFault(@TempDir Path directory) throws Exception {
        health.lead(() -> true);
        Path scrape =
                Files.writeString(directory.resolve("scrape"), get("/metrics").body());
        Process check = new ProcessBuilder(
                        "sh", "-c", "tool=$(../scripts/peer promtool) || exit 77; \"$tool\" check metrics")
                .redirectInput(scrape.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(check.getInputStream().readAllBytes(), UTF_8);
        Assumptions.assumeTrue(check.waitFor() != 77 || System.getenv("CI") != null, output);
        assertThat(check.exitValue()).as(output).isZero();
    }

    private static Set<String> names(String pattern, String text) {
        return Pattern.compile(pattern)
                .matcher(text)
                .results()
                .map(match -> match.group(1))
                .collect(Collectors.toSet());
    }

    private HttpResponse<String> get(String path) throws IOException, InterruptedException {
        try (HttpClient client = HttpClient.newHttpClient()) {
            URI uri = URI.create("http://127.0.0.1:" + server.getAddress().getPort() + path);
            return client.send(HttpRequest.newBuilder(uri).build(), HttpResponse.BodyHandlers.ofString());
        }
    }
}
