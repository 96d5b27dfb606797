package dev.redshank.e2e.kubernetes;

import static dev.redshank.e2e.kubernetes.Sandbox.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.api.RedisClusterStatus.Shard;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Three shards on three workers, which are drained, closed and lost. */
@Tag("full")
class DisruptionIT extends StoryTest {
    private final Workers workers = sandbox.workers();

    @Test
    @Order(1)
    void spreadsEachShardAndThePrimariesOverZones() {
        start("ward", "{shards: 3, replicasPerShard: 1, placement: {rebalanceDelaySeconds: 0}}");
        assertThat(cluster.status().shards())
                .allSatisfy(shard -> assertThat(zone(shard.primary()))
                        .isNotEqualTo(zone(shard.replicas().getFirst())));
        assertPrimariesSpread();
        load.seed();
    }

    private String zone(String pod) {
        return workers.zone(cluster.workerOf(pod));
    }

    private void assertPrimariesSpread() {
        eventually()
                .untilAsserted(() -> assertThat(cluster.status().shards())
                        .extracting(shard -> zone(shard.primary()))
                        .doesNotHaveDuplicates());
        cluster.awaitHealthy(3, 1);
    }

    @Test
    @Order(2)
    void evictionsTakeNeitherAShardNorTheQuorum() {
        eventually()
                .until(() -> cluster.owned(PodDisruptionBudget.class).stream()
                        .allMatch(budget -> budget.getStatus().getDisruptionsAllowed() == 1));
        List<Shard> shards = cluster.status().shards();
        load.writeDuring(() -> workers.whileClosed(() -> {
            assertThat(evict(shards.get(0).primary())).isTrue();
            assertThat(evict(shards.get(1).primary())).isTrue();
            assertThat(evict(shards.get(0).replicas().getFirst()))
                    .as("the shard's second eviction")
                    .isFalse();
            eventually()
                    .until(() -> cluster.status().readyNodes() == 4
                            && cluster.status().phase().equals("Degraded"));
            assertThat(evict(shards.get(1).replicas().getFirst()))
                    .as("the eviction of the shard's last pod")
                    .isFalse();
        }));
        cluster.awaitHealthy(3, 1);
    }

    private boolean evict(String pod) {
        return sandbox.client().pods().withName(pod).evict();
    }

    @Test
    @Order(3)
    void aDrainFinishesUnderLoad() {
        assertPrimariesSpread();
        String worker = cluster.workerOf(cluster.shard(2).primary());
        load.writeDuring(() -> workers.whileDrained(
                worker,
                cluster,
                () -> assertThat(cluster.pods())
                        .noneMatch(pod -> worker.equals(pod.getSpec().getNodeName()))));
        assertPrimariesSpread();
    }

    @Test
    @Order(4)
    void afterMostPrimariesAreLostItTakesOverOnlyUnderThePolicy() {
        cluster.change("{placement: {rebalancePrimaries: false}, config: {cluster-handover-on-shutdown: 'no'}}");
        List<String> lost = List.of(cluster.shard(0).primary(), cluster.shard(1).primary());
        workers.whileClosed(() -> {
            // Or the first shard might elect before the second primary has stopped.
            List<String> heirs = Stream.of(0, 1)
                    .map(shard -> cluster.shard(shard).replicas().getFirst())
                    .toList();
            heirs.forEach(heir -> load.send(heir, "CONFIG SET cluster-replica-no-failover yes"));
            faults.stopPods(lost);
            heirs.forEach(heir -> load.send(heir, "CONFIG SET cluster-replica-no-failover no"));
            cluster.awaitReadyCondition("QuorumLost", "spec.recovery.policy");
            eventually().until(() -> cluster.status().phase().equals("Unavailable"));
            assertThat(cluster.eventReasons()).doesNotContain("PromotingReplica");
            cluster.edit("{recovery: {policy: Takeover}}");
            eventually().until(() -> cluster.status().phase().equals("Degraded"));
            eventually().untilAsserted(load::assertNothingLost);
        });
        cluster.awaitHealthy(3, 1);
        assertThat(Stream.of(0, 1).flatMap(shard -> cluster.shard(shard).replicas().stream()))
                .containsExactlyElementsOf(lost);
    }

    @Test
    @Order(5)
    void takesNothingOverWhenOnlyItsOwnAccessIsCut() {
        List<String> primaries =
                List.of(cluster.shard(0).primary(), cluster.shard(1).primary());
        primaries.forEach(pod -> load.send(pod, "ACL SETUSER redshank-operator -@all"));
        cluster.awaitReadyCondition("WaitingForPrimary", "does not answer");
        eventually()
                .during(Duration.ofSeconds(10))
                .until(() -> primaries.stream()
                        .allMatch(pod -> load.info(pod, "role").equals("master")));
        primaries.forEach(pod -> load.send(pod, "ACL SETUSER redshank-operator +@all"));
        cluster.awaitHealthy(3, 1);
    }

    @Test
    @Order(6)
    void rebuildsAReplicaWhoseNodesFileIsDamaged() {
        String replica = cluster.shard(2).replicas().getFirst();
        faults.truncateNodesFile(replica);
        eventually().until(() -> cluster.eventReasons().contains("RebuildingPod"));
        cluster.awaitHealthy(3, 1);
        assertThat(load.send(replica, "DBSIZE"))
                .isEqualTo(load.send(cluster.shard(2).primary(), "DBSIZE"));
    }

    @Test
    @Order(7)
    void reportsEachStageOfAnOutageAndKeepsEveryKeyWhilePodsReturnSlowly() {
        List<String> ids = load.sendToAll("CLUSTER MYID");
        workers.whileClosed(() -> {
            faults.stopPods(cluster.shard(0).replicas());
            eventually().until(() -> cluster.status().phase().equals("Degraded"));
            faults.stopPods(List.of(cluster.shard(0).primary()));
            eventually().until(() -> cluster.status().phase().equals("Unavailable"));
            cluster.edit("{recovery: {policy: Wait}}");
            cluster.awaitReadyCondition("WaitingForPrimary", "ward-0-");
            faults.stopPods(cluster.podNames());
            for (String worker : workers.names()) {
                workers.open(worker);
                eventually()
                        .until(() -> cluster.pods().stream()
                                .anyMatch(pod -> worker.equals(pod.getSpec().getNodeName())
                                        && pod.getMetadata().getLabels().containsKey("redshank.dev/role")));
            }
        });
        assertRejoined(ids);
    }

    @Test
    @Order(8)
    void rejoinsAfterAShutdownOfEverythingThoughTheStatusIsGone() {
        List<String> ids = load.sendToAll("CLUSTER MYID");
        List<String> slots =
                cluster.status().shards().stream().map(Shard::slots).toList();
        sandbox.operator().whileStopped(() -> {
            cluster.owned(StatefulSet.class)
                    .forEach(set -> sandbox.client().resource(set).scale(0));
            eventually().until(() -> cluster.pods().isEmpty());
            Program.output(
                    "kubectl",
                    "patch",
                    "rediscluster/ward",
                    "-n",
                    sandbox.namespace(),
                    "--subresource=status",
                    "--type=merge",
                    "-p",
                    "{\"status\":null}");
        });
        assertRejoined(ids);
        assertThat(cluster.status().shards()).extracting(Shard::slots).isEqualTo(slots);
    }

    private void assertRejoined(List<String> ids) {
        cluster.awaitHealthy(3, 1);
        eventually().untilAsserted(load::assertNothingLost);
        assertThat(load.sendToAll("CLUSTER MYID")).isEqualTo(ids);
        assertThat(load.sendToAll("INFO commandstats"))
                .allSatisfy(calls -> assertThat(calls)
                        .contains("cluster|nodes")
                        .doesNotContain("flush", "cluster|reset", "addslots"));
    }

    @Test
    @Order(9)
    void survivesADeadWorkerAndSpreadsAgainWhenItReturns() {
        cluster.change("{placement: {rebalancePrimaries: true}}");
        assertPrimariesSpread();
        List<String> needed = Stream.concat(sandbox.operator().list().stream(), Stream.of(cluster.pod(Load.POD)))
                .map(pod -> pod.getSpec().getNodeName())
                .toList();
        String stuck = cluster.status().shards().stream()
                .map(Shard::primary)
                .filter(pod -> !needed.contains(cluster.workerOf(pod)))
                .findFirst()
                .orElseThrow();
        Pod before = cluster.pod(stuck);
        String worker = cluster.workerOf(stuck);
        workers.whileStopped(worker, () -> {
            // As Kubernetes would after five minutes.
            sandbox.client().resource(before).delete();
            cluster.edit("{config: {maxclients: '700'}}");
            cluster.awaitReadyCondition("WaitingForNode", "is on worker " + worker + ", which does not report");
            assertThat(cluster.status().phase()).isEqualTo("Degraded");
            assertThat(cluster.status().shards())
                    .allSatisfy(shard -> assertThat(load.send(shard.primary(), "CONFIG GET maxclients"))
                            .contains("700"));
            assertThat(cluster.pod(stuck).getMetadata().getUid())
                    .as("the stuck pod, which may still run")
                    .isEqualTo(before.getMetadata().getUid());
            eventually().untilAsserted(load::assertNothingLost);
        });
        assertPrimariesSpread();
        load.assertNothingLost();
    }
}
