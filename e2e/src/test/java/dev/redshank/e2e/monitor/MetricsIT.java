package dev.redshank.e2e.monitor;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Authority;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Replicas;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Tool;
import dev.redshank.e2e.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The metrics of a shard with a primary and a replica. */
class MetricsIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static Pages primary;
    private static Pages replica;

    @BeforeAll
    static void start(@TempDir Path files) {
        String[] withTls =
                new Authority(files, "ca").arguments("--cluster-enabled", "yes", "--tls-port", Servers.freePort());
        primary = Pages.launch(
                SERVERS, "--cluster-enabled", "yes", "--appendonly", "yes", "--repl-diskless-sync-delay", "0");
        replica = Pages.launch(SERVERS, withTls).started();
        eventually(() -> assertThat(replica.get("/readyz").body()).contains("neither owns slots nor replicates"));
        primary.started().node().call("CLUSTER", "ADDSLOTSRANGE", 0, 16383);
        replica.node().call("CLUSTER", "MEET", Server.HOST, primary.node().port());
        String id = primary.node().call("CLUSTER", "MYID").text();
        eventually(
                () -> assertThat(replica.node().call("CLUSTER", "REPLICATE", id).text())
                        .isEqualTo("OK"));
        eventually(() -> assertThat(replica.samples()).containsEntry("redshank_replication_link_up", 1.0));
        eventually(() -> assertThat(primary.samples())
                .containsEntry("redshank_cluster_ok", 1.0)
                .containsKey(lag()));
    }

    @Test
    void countersFollowWhatClientsDoAndShowNoKeyOrSecret() {
        Wire client = primary.node().connect();
        client.run("FLUSHALL");
        client.run("CONFIG RESETSTAT");
        client.run("SET marker-key marker-value EX 1000");
        client.run("GET marker-key");
        client.run("GET absent");
        client.run("LPUSH marker-key x");
        client.run("GET");
        client.run("AUTH marker-user marker-password");
        client.run("marker-command");
        client.call("EVAL", "return redis.error_reply(KEYS[1] .. ' failed')", 1, "marker-key");

        assertThat(primary.samples())
                .containsEntry("redshank_keys", 1.0)
                .containsEntry("redshank_keys_expiring", 1.0)
                .containsEntry("redshank_keyspace_misses_total", 1.0)
                .containsEntry("redshank_authentication_failures_total", 1.0)
                .containsEntry("redshank_commands_total{command=\"get\"}", 2.0)
                .containsEntry("redshank_commands_rejected_total{command=\"get\"}", 1.0)
                .containsEntry("redshank_commands_failed_total{command=\"lpush\"}", 1.0)
                .containsEntry("redshank_errors_total{code=\"WRONGTYPE\"}", 1.0)
                .containsEntry("redshank_errors_total{code=\"other\"}", 1.0)
                .containsEntry("redshank_cluster_slots_owned", 16384.0)
                .containsEntry("redshank_ready", 1.0)
                .containsEntry("redshank_primary", 1.0);
        assertThat(replica.samples())
                .containsEntry("redshank_ready", 1.0)
                .containsEntry("redshank_primary", 0.0)
                .containsEntry("redshank_cluster_slots_owned", 0.0);
        assertThat(primary.get("/metrics").body()).doesNotContainIgnoringCase("marker");
    }

    @Test
    void lagGrowsWhileAReplicaStandsStill() {
        replica.node().signal("STOP");
        try {
            primary.node().call("SET", "large", "x".repeat(10_000));
            assertThat(primary.samples().get(lag())).isGreaterThan(10_000);
        } finally {
            replica.node().signal("CONT");
        }
        eventually(() -> assertThat(primary.samples()).containsEntry(lag(), 0.0));
    }

    @Test
    void aReplicaThatRefusesItsPrimarySaysSo() {
        Server source = SERVERS.redshank();
        Pages follower = Pages.launch(SERVERS).started();
        String series = "redshank_replication_sync_refusal{reason=\"source_behind\",command=\"\"}";
        source.call("SET", "key", "kept");
        Replicas.attach(follower.node(), source);
        assertThat(follower.samples()).containsEntry(series, 0.0);

        source.kill();
        source.start();

        eventually(() -> assertThat(follower.samples()).containsEntry(series, 1.0));
    }

    @Test
    void promtoolFindsNoFault(@TempDir Path directory) throws IOException {
        for (Pages pages : List.of(primary, replica)) {
            Path scrape = Files.writeString(
                    directory.resolve("scrape"), pages.get("/metrics").body());
            String promtool = Product.locate("scripts/peer", "promtool").toString();
            assertThat(Tool.run(new ProcessBuilder(promtool, "check", "metrics").redirectInput(scrape.toFile())))
                    .isEqualTo(new Tool.Result(0, ""));
        }
    }

    /** The chart's tests hold the alerts and the dashboard to this same list. */
    @Test
    void theManualListsExactlyWhatIsServed() throws IOException {
        List<String> listed = Pattern.compile("(?m)^\\| `(redshank_(?!operator_)\\w+)")
                .matcher(Files.readString(Product.ROOT.resolve("docs/monitoring.md")))
                .results()
                .map(row -> row.group(1))
                .toList();
        assertThat(Stream.of(primary, replica)
                        .flatMap(pages -> pages.samples().keySet().stream())
                        .map(series -> series.replaceFirst("\\{.*", ""))
                        .distinct())
                .containsExactlyInAnyOrderElementsOf(listed);
    }

    private static String lag() {
        return "redshank_replica_lag_bytes{replica=\"" + replica.node().address() + "\"}";
    }
}
