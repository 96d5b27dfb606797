package dev.redshank.feature.metrics;

import static dev.redshank.rig.Following.awaitCaughtUp;
import static dev.redshank.rig.Following.startReplica;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigCluster;
import dev.redshank.rig.RigNode;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class MetricsEndpointTest {
    @AutoClose
    private final Rig rig = new Rig();

    private static final String METRICS = "metrics-port 9121";

    @Test
    void scrapesOfANodeThatStandsStillDoNotPileUp() {
        RigNode node = rig.start("metrics-port 9121");
        node.freeze(true);
        List<CompletableFuture<Response>> scrapes =
                Stream.generate(() -> node.httpRequest("/metrics")).limit(100).toList();
        assertThat(scrapes.getLast()).isCompletedWithValueMatching(response -> response.status() == 503);

        node.freeze(false);
        rig.advance(1);
        assertThat(node.httpGet("/metrics").status()).isEqualTo(200);
    }

    @Test
    void aScrapeCountsKeysCommandsAndErrors() {
        RigNode node = rig.start(METRICS, "maxmemory-policy allkeys-lru");
        node.client().run("SET a 1", "SET b 2 EX 100", "GET a");
        node.client().error("LPOP a");
        node.client().error("GET");
        node.client().error("EVAL \"return {err = 'SECRET x'}\" 0");

        Response response = node.httpGet("/metrics");
        assertThat(response.contentType()).startsWith("text/plain; version=0.0.4");
        assertThat(response.body().lines())
                .contains(
                        "redshank_ready 1",
                        "redshank_primary 1",
                        "redshank_eviction_enabled 1",
                        "redshank_keys 2",
                        "redshank_keys_expiring 1",
                        "redshank_rdb_last_save_ok 1",
                        "# TYPE redshank_keys gauge",
                        "# TYPE redshank_commands_total counter",
                        "redshank_commands_total{command=\"set\"} 2",
                        "redshank_commands_failed_total{command=\"lpop\"} 1",
                        "redshank_commands_rejected_total{command=\"get\"} 1",
                        "redshank_errors_total{code=\"WRONGTYPE\"} 1",
                        "redshank_errors_total{code=\"other\"} 1")
                .doesNotHaveDuplicates()
                .allMatch(line -> line.matches("# .*|redshank_\\w+(\\{.*})? [-\\d.E]+"));
        assertThat(response.body()).doesNotContain("SECRET");
    }

    @Test
    void aPrimaryReportsHowFarItsReplicaLags() {
        RigNode primary = rig.start(METRICS);
        RigNode replica = startReplica(rig, primary, METRICS);
        assertThat(replica.httpGet("/metrics").body().lines())
                .contains(
                        "redshank_primary 0",
                        "redshank_replication_link_up 1",
                        "redshank_replication_sync_refusal{reason=\"source_behind\",command=\"\"} 0");
        replica.freeze(true);
        primary.call("SET k v");
        assertThat(primary.httpGet("/metrics").body())
                .containsPattern("replica_lag_bytes\\{replica=\"127.0.0.1:" + replica.port() + "\"} [1-9]");
    }

    @Test
    void aReplicaIsReadyAfterItsFirstSyncAndStaysReadyWithoutItsPrimary() {
        RigNode primary = rig.start();
        primary.freeze(true);
        RigNode replica = rig.start(METRICS, "replicaof 127.0.0.1 " + primary.port());
        rig.advance(200);
        assertThat(replica.httpGet("/readyz"))
                .isEqualTo(Response.text(503, "waiting for the first sync with the primary"));
        assertThat(replica.httpGet("/livez").status()).isEqualTo(200);

        primary.freeze(false);
        awaitCaughtUp(rig, replica, primary);
        primary.crash();
        rig.advance(200);
        assertThat(replica.httpGet("/readyz")).isEqualTo(Response.text(200, "ok"));
        assertThat(replica.httpGet("/metrics").body()).contains("redshank_replication_link_up 0");
    }

    @Test
    void aReplicaIsNotReadyDuringAFullSync() {
        RigNode primary = rig.start("repl-diskless-sync no");
        primary.setDisk(RigNode.DiskState.STALLED);
        RigNode replica = rig.start(METRICS, "replicaof 127.0.0.1 " + primary.port());
        rig.advance(500);
        assertThat(replica.httpGet("/readyz").status()).isEqualTo(503);
    }

    @Test
    void aClusterNodeIsReadyOnceItHasARole() {
        RigCluster cluster = new RigCluster(rig, 1, 1, METRICS);
        RigNode empty = cluster.add();
        rig.advance(200);
        assertThat(cluster.primary(0).httpGet("/metrics").body())
                .contains("redshank_cluster_slots_owned 16384", "redshank_cluster_ok 1", "redshank_ready 1");
        assertThat(cluster.replica(0, 0).httpGet("/readyz").status()).isEqualTo(200);
        assertThat(empty.httpGet("/readyz"))
                .isEqualTo(Response.text(503, "this node neither owns slots nor replicates a primary"));
        assertThat(empty.httpGet("/metrics").body()).contains("redshank_ready 0");
    }

    @Test
    void aDataThreadThatStandsStillIsNeitherLiveNorReady() {
        RigNode node = rig.start(METRICS, "liveness-timeout 2");
        node.freeze(true);
        rig.advance(2100);
        assertThat(node.httpGet("/livez"))
                .isEqualTo(Response.text(503, "the data thread has stood still for 2 seconds"));
        assertThat(node.httpGet("/readyz").status()).isEqualTo(503);
        node.freeze(false);
        rig.advance(200);
        assertThat(node.httpGet("/livez").status()).isEqualTo(200);
    }

    @Test
    void anUnknownPathNamesThePages() {
        assertThat(rig.start(METRICS).httpGet("/"))
                .isEqualTo(Response.text(404, "the pages are /metrics, /livez and /readyz"));
    }

    @Test
    void labelValuesAreEscaped() {
        Exposition out = new Exposition();
        out.metric("m", "Help.").sample(1, "a", "\"\\\n");
        assertThat(out.text()).endsWith("redshank_m{a=\"\\\"\\\\\\n\"} 1\n");
    }
}
