package dev.redshank.e2e.kubernetes;

import static dev.redshank.e2e.kubernetes.Sandbox.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A shard of three pods in two zones, so that one pod is its only member in the second. */
@Tag("full")
class ZonesIT extends StoryTest {
    @Test
    @Order(1)
    void givesEachNodeItsZone() {
        Workers workers = sandbox.workers();
        List<String> zones =
                workers.names().stream().map(workers::zone).distinct().limit(2).toList();
        start("vault", """
                {shards: 1, replicasPerShard: 2, durability: {syncReplicas: 1}, podTemplate: {spec: {affinity: {
                  nodeAffinity: {requiredDuringSchedulingIgnoredDuringExecution: {nodeSelectorTerms: [
                    {matchExpressions: [{key: topology.kubernetes.io/zone, operator: In, values: %s}]}]}}}}}}""".formatted(zones));
        cluster.podNames().forEach(this::assertKnowsItsZone);
        assertThat(load.setting("sync-replicas-zones")).containsOnly("1");
    }

    @Test
    @Order(2)
    void turnsOnAndRollsWithoutRefusingAWrite() {
        List<String> pods = cluster.podUids();
        load.writeDuring(() -> cluster.change("{durability: {zones: 2}}"));
        cluster.assertShape(1, 2);
        assertThat(cluster.podUids()).doesNotContainAnyElementsOf(pods);
        assertThat(load.setting("sync-replicas-zones")).containsOnly("2");
        eventually()
                .untilAsserted(() -> assertThat(cluster.owned(PodDisruptionBudget.class))
                        .extracting(budget -> budget.getStatus().getDisruptionsAllowed())
                        .containsExactly(0));
    }

    @Test
    @Order(3)
    void refusesWritesWhileTheSecondZoneIsAway() {
        String alone = onlyPodOfItsZone();
        if (alone.equals(cluster.shard(0).primary())) {
            load.failOver(0);
            cluster.awaitHealthy(1, 2);
        }
        String primary = cluster.shard(0).primary();
        sandbox.workers().whileClosed(() -> {
            faults.stopPods(List.of(alone));
            cluster.awaitReadyCondition("WaitingForZone", alone);
            eventually().until(() -> load.info(primary, "sync_replicas_state").equals("too_few_zones"));
            assertThat(load.info(primary, "connected_slaves")).isEqualTo("1");
            assertThat(load.send(primary, "SET probe refused")).startsWith("-NOREPLICAS");
        });
        cluster.awaitHealthy(1, 2);
        assertThat(load.send(cluster.shard(0).primary(), "SET probe taken NX")).isEqualTo("OK");
    }

    @Test
    @Order(4)
    void aPrimaryRestartsWithBothSettingsWhileTheOperatorIsDown() {
        String primary = cluster.shard(0).primary();
        sandbox.operator().whileStopped(() -> {
            faults.killProcess(primary);
            eventually().until(() -> load.send(primary, "PING").equals("PONG"));
            assertKnowsItsZone(primary);
            assertThat(load.setting("sync-replicas-zones")).containsOnly("2");
        });
    }

    @Test
    @Order(5)
    void drainsTheSecondZoneOnceABorrowedPodIsInAThird() {
        cluster.change("{podTemplate: null}");
        String worker = cluster.workerOf(onlyPodOfItsZone());
        load.writeDuring(() -> {
            sandbox.workers()
                    .whileDrained(
                            worker, cluster, () -> assertThat(cluster.pods()).hasSize(4));
            cluster.awaitHealthy(1, 2);
        });
    }

    private void assertKnowsItsZone(String pod) {
        assertThat(load.info(pod, "availability_zone")).isEqualTo(zone(pod));
    }

    private String onlyPodOfItsZone() {
        List<String> pods = cluster.podNames();
        List<String> zones = pods.stream().map(this::zone).toList();
        return pods.stream()
                .filter(pod -> Collections.frequency(zones, zone(pod)) == 1)
                .findFirst()
                .orElseThrow();
    }

    private String zone(String pod) {
        return sandbox.workers().zone(cluster.workerOf(pod));
    }
}
