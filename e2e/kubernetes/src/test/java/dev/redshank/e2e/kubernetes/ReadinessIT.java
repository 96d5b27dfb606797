package dev.redshank.e2e.kubernetes;

import static dev.redshank.e2e.kubernetes.Sandbox.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.api.RedisClusterStatus;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A cluster that says it is ready works, and a change that would break it is held back. Each test has a namespace of its own. */
class ReadinessIT {
    @AutoClose
    private final Sandbox sandbox = Sandbox.restricted();

    @Test
    void aNewShardGetsTheFunctions() {
        ClusterUnderTest cluster = start("{shards: 1, replicasPerShard: 0}");
        cluster.run("FUNCTION LOAD \"#!lua name=lib\\nredis.register_function('hello', function() return 'hi' end)\"");

        cluster.change("{shards: 2}");

        assertThat(cluster.run("FCALL hello 1 a\nFCALL hello 1 b")).isEqualTo("hi\nhi");
    }

    @Test
    void tooLittleMemoryAndAnInvalidStartUpDirectiveReachNoPod() {
        ClusterUnderTest cluster = start("{shards: 1, replicasPerShard: 0, resources: {limits: {memory: 512Mi}}}");
        List<String> pods = cluster.podUids();
        cluster.run("EVAL \"for i = 1, 110 do redis.call('setrange', '{k}' .. i, 1000000, 'x') end\" 1 k");

        cluster.edit("{resources: {limits: {memory: 256Mi}}, config: {databases: '0'}}");

        cluster.awaitReadyCondition("ConfigRejected", "shard 0 holds");
        assertThat(cluster.owned(ConfigMap.class).toString()).doesNotContain("databases");
        assertThat(cluster.run("SET probe 1")).isEqualTo("OK");
        assertThat(cluster.podUids()).isEqualTo(pods);
    }

    @Test
    void aMisspeltStorageClassIsCorrectedUntilTheClusterHasFormed() {
        ClusterUnderTest cluster = ClusterUnderTest.create(
                sandbox, "demo", "{shards: 1, replicasPerShard: 0, storage: {storageClassName: misspelt}}");
        eventually().until(() -> !cluster.owned(PersistentVolumeClaim.class).isEmpty());

        cluster.change("{storage: {storageClassName: null}}");

        assertThatThrownBy(() -> cluster.edit("{storage: {storageClassName: other}}"))
                .hasMessageContaining("cannot be changed");
    }

    @Test
    void labelsNeedNoRestartAndThePluginAsksForOne(@TempDir Path directory) throws IOException {
        ClusterUnderTest cluster = start("{shards: 1, replicasPerShard: 1}");
        List<String> pods = cluster.podUids();
        cluster.run("SET k v");

        cluster.change("{labels: {team: shop}}");
        eventually()
                .untilAsserted(() -> assertThat(Stream.of(
                                        Pod.class,
                                        Service.class,
                                        Secret.class,
                                        ConfigMap.class,
                                        StatefulSet.class,
                                        PersistentVolumeClaim.class,
                                        PodDisruptionBudget.class)
                                .<HasMetadata>flatMap(kind -> cluster.owned(kind).stream()))
                        .allSatisfy(object ->
                                assertThat(object.getMetadata().getLabels()).containsEntry("team", "shop")));
        assertThat(cluster.podUids()).isEqualTo(pods);

        cluster.plugin("", "pause").succeeded();
        cluster.plugin("", "restart").succeeded();
        cluster.awaitReadyCondition("Paused", "Held back: Replacing");
        cluster.plugin("", "resume").succeeded();
        cluster.awaitReady();
        assertThat(cluster.podUids()).doesNotContainAnyElementsOf(pods);
        assertThat(cluster.run("GET k")).isEqualTo("v");

        cluster.plugin("", "report", "-o", directory.resolve("report.zip").toString())
                .succeeded();
        StringBuilder report = new StringBuilder();
        try (ZipInputStream zip = new ZipInputStream(Files.newInputStream(directory.resolve("report.zip")))) {
            while (zip.getNextEntry() != null) {
                report.append(new String(zip.readAllBytes(), UTF_8));
            }
        }
        assertThat(report)
                .contains("cluster_state:ok", "Ready to accept", "StatefulSet")
                .doesNotContain(cluster.password());
    }

    @Test
    void twoShardsServeAgainAfterTheWorkerOfAPrimaryIsLost() {
        ClusterUnderTest cluster = start("{shards: 2, replicasPerShard: 1, placement: {spread: Hosts}}");
        cluster.run("SET a 1\nWAIT 1 0\nSET b 2\nWAIT 1 0");
        assertThat(sandbox.client()
                        .pods()
                        .withLabelSelector(cluster.status().selector())
                        .list()
                        .getItems())
                .hasSize(2);
        List<String> needed = sandbox.operator().list().stream()
                .map(pod -> pod.getSpec().getNodeName())
                .toList();
        RedisClusterStatus.Shard victim = cluster.status().shards().stream()
                .filter(shard -> !needed.contains(cluster.workerOf(shard.primary())))
                .findFirst()
                .orElseThrow();

        sandbox.workers().whileStopped(cluster.workerOf(victim.primary()), () -> {
            eventually()
                    .until(() -> cluster.shard(victim.index())
                                    .primary()
                                    .equals(victim.replicas().getFirst())
                            && cluster.status().phase().equals("Degraded"));
            assertThat(cluster.plugin(
                                    "GET a\nGET b",
                                    "cli",
                                    "--pod",
                                    victim.replicas().getFirst())
                            .succeeded())
                    .isEqualTo("1\n2");
        });
        cluster.awaitHealthy(2, 1);
    }

    @Test
    void theAdminOfANamespaceMayManageItsClusters() {
        Program.output(
                "kubectl",
                "create",
                "rolebinding",
                "admin",
                "--clusterrole=admin",
                "--user=ada",
                "-n",
                sandbox.namespace());

        for (String verb : List.of("list", "create")) {
            eventually()
                    .until(() -> Program.run(
                                            "",
                                            List.of(
                                                    "kubectl",
                                                    "auth",
                                                    "can-i",
                                                    verb,
                                                    "redisclusters",
                                                    "--as=ada",
                                                    "-n",
                                                    sandbox.namespace()))
                                    .status()
                            == 0);
        }
    }

    private ClusterUnderTest start(String spec) {
        ClusterUnderTest cluster = ClusterUnderTest.create(sandbox, "demo", spec);
        cluster.awaitReady();
        return cluster;
    }
}
