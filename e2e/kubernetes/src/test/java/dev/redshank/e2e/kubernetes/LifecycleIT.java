package dev.redshank.e2e.kubernetes;

import static dev.redshank.e2e.kubernetes.Sandbox.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.api.RedisClusterStatus;
import dev.redshank.api.RedisClusterStatus.Shard;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.ContainerStatus;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The life of one cluster and its data. */
class LifecycleIT extends StoryTest {
    private static final int BALLAST_KEYS = 1000;

    @Test
    @Order(1)
    void formsAClusterFromTwoNumbers() {
        start("shop", "{shards: 3, replicasPerShard: 1}");
        cluster.assertShape(3, 1);
        load.seed();
    }

    @Test
    @Order(2)
    void rollsToANewImageAndResourcesUnderLoad() {
        List<String> pods = cluster.podUids();
        // The digest is another name for the same image, and needs no registry. The one that kind makes up cannot be
        // used.
        ContainerStatus node =
                cluster.pods().getFirst().getStatus().getContainerStatuses().getFirst();
        String image = node.getImageID().contains("/import-") ? node.getImage() : node.getImageID();
        load.writeDuring(() -> Outages.assertOrderly(
                cluster,
                () -> cluster.change("{image: '" + image
                        + "', resources: {requests: {cpu: '0.02', memory: 128Mi}, limits: {memory: 0.5Gi}}}")));
        cluster.assertShape(3, 1);
        assertThat(cluster.podUids()).doesNotContainAnyElementsOf(pods);
        assertThat(load.setting("maxmemory")).containsOnly(Long.toString(284L << 20));
    }

    @Test
    @Order(3)
    void finishesScalingOutThoughSourceTargetAndOperatorDieInTurn() {
        cluster.resource().scale(5);
        RedisClusterStatus.Migration first = awaitProgressBeyond(0).migration();
        int slot = Integer.parseInt(first.slots().split("[-,]", -1)[0]);
        load.crash(cluster.shard(slot * 3 / 16384).primary());
        RedisClusterStatus second =
                awaitProgressBeyond(cluster.status().resharding().movedSlots());
        load.crash(second.shards().get(second.migration().toShard()).primary());
        awaitProgressBeyond(cluster.status().resharding().movedSlots());
        sandbox.operator().kill();
        cluster.awaitReady();
        cluster.assertShape(5, 1);
        load.assertNothingLost();
        assertThat(load.keysOnPrimaries()).isEqualTo(Ledger.KEYS);
    }

    private RedisClusterStatus awaitProgressBeyond(int movedSlots) {
        return eventually()
                .pollInterval(Duration.ofMillis(50))
                .until(
                        cluster::status,
                        status -> status.migration() != null
                                && status.resharding() != null
                                && status.resharding().movedSlots() > movedSlots);
    }

    @Test
    @Order(4)
    @Tag("full")
    void refusesAScaleInThatWouldNotFitAndEvictsNothing() {
        load.fill(BALLAST_KEYS, 100_000);
        long fullest = cluster.podNames().stream()
                .mapToLong(pod -> Long.parseLong(load.info(pod, "used_memory")))
                .max()
                .orElseThrow();
        cluster.change("{config: {maxmemory: '%d', maxmemory-policy: allkeys-lru}}".formatted(fullest * 2));
        cluster.edit("{shards: 2}");
        cluster.awaitReadyCondition("NotEnoughMemory", "would not fit");
        cluster.assertShape(5, 1);
        assertThat(load.keysOnPrimaries()).isEqualTo(Ledger.KEYS + BALLAST_KEYS);
        load.fill(BALLAST_KEYS, 1);
    }

    @Test
    @Order(5)
    void scalesInUnderLoadAfterEveryShardHasFailedOver() {
        load.writeDuring(() -> {
            cluster.change("{shards: 5, config: {maxmemory: 100mb, maxmemory-policy: noeviction}}");
            IntStream.range(0, 5).forEach(load::failOver);
            cluster.change("{shards: 2}");
        });
        cluster.assertShape(2, 1);
        eventually()
                .untilAsserted(() ->
                        assertThat(cluster.owned(PersistentVolumeClaim.class)).hasSize(4));
        assertThat(load.sendToAll("CLUSTER INFO")).allMatch(info -> info.contains("cluster_known_nodes:4\r"));
    }

    @Test
    @Order(6)
    void aKilledPrimaryIsSucceededAndReturnsAsAReplica() {
        Shard before = cluster.shard(0);
        faults.killProcess(before.primary());
        assertRolesSwap(before);
    }

    @Test
    @Order(7)
    void aPrimaryThatLosesItsVolumeReturnsAsAReplica() {
        if (!cluster.shard(0).primary().equals("shop-0-0")) {
            load.failOver(0);
        }
        Shard before = cluster.shard(0);
        String id = load.send(before.primary(), "CLUSTER MYID");
        faults.loseVolume(before.primary());
        assertRolesSwap(before);
        assertThat(load.sendToAll("CLUSTER NODES")).noneMatch(nodes -> nodes.contains(id));
        assertThat(cluster.eventReasons()).contains("Failover", "ForgettingNode");
    }

    private void assertRolesSwap(Shard before) {
        eventually()
                .untilAsserted(() -> assertThat(cluster.shard(before.index()))
                        .extracting(Shard::primary, Shard::replicas, Shard::slots)
                        .containsExactly(before.replicas().getFirst(), List.of(before.primary()), before.slots()));
        cluster.awaitReady();
        cluster.assertShape(2, 1);
        load.assertNothingLost();
    }

    @Test
    @Order(8)
    void appliesALiveSettingInPlaceAndRejectsAnInvalidOne() {
        List<String> pods = cluster.podUids();
        cluster.edit("{config: {maxclients: '500', maxmemory-policy: sometimes}}");
        cluster.awaitReadyCondition("ConfigRejected", "spec.config.maxmemory-policy");
        cluster.change("{config: {maxmemory-policy: noeviction}}");
        assertThat(load.setting("maxclients")).hasSize(4).containsOnly("500");
        assertThat(cluster.podUids()).isEqualTo(pods);
    }

    @Test
    @Order(9)
    void doesNothingWhilePaused() {
        cluster.edit("{paused: true, replicasPerShard: 0, config: {maxclients: '600'}}");
        cluster.awaitReadyCondition("Paused", "Held back");
        sandbox.operator().assertFallsSilent();
        cluster.assertShape(2, 1);
        assertThat(load.setting("maxclients")).containsOnly("500");
        cluster.change("{paused: false, replicasPerShard: 1}");
        assertThat(load.setting("maxclients")).containsOnly("600");
    }

    @Test
    @Order(10)
    void healsAfterAllPodsReturnOnNewAddresses() {
        List<String> ids = load.sendToAll("CLUSTER MYID");
        List<String> addresses = addresses();
        faults.deletePods(cluster.podNames());
        cluster.awaitHealthy(2, 1);
        eventually().untilAsserted(load::assertNothingLost);
        assertThat(addresses()).doesNotContainAnyElementsOf(addresses);
        assertThat(load.sendToAll("CLUSTER MYID")).isEqualTo(ids);
    }

    private List<String> addresses() {
        return cluster.pods().stream().map(pod -> pod.getStatus().getPodIP()).toList();
    }

    @Test
    @Order(11)
    @Tag("full")
    void changesTheNumberOfReplicasUnderLoad() {
        for (int replicas : List.of(2, 0)) {
            load.writeDuring(() -> cluster.change("{replicasPerShard: " + replicas + "}"));
            cluster.assertShape(2, replicas);
        }
    }

    @Test
    @Order(12)
    void deletionLeavesNothingBehind() {
        List<Class<? extends HasMetadata>> kinds = List.of(
                StatefulSet.class,
                Pod.class,
                PersistentVolumeClaim.class,
                Service.class,
                ConfigMap.class,
                Secret.class,
                PodDisruptionBudget.class);
        assertThat(kinds).allSatisfy(kind -> assertThat(cluster.owned(kind)).isNotEmpty());
        cluster.resource().delete();
        eventually()
                .untilAsserted(() -> assertThat(kinds)
                        .allSatisfy(kind -> assertThat(cluster.owned(kind)).isEmpty()));
    }
}
