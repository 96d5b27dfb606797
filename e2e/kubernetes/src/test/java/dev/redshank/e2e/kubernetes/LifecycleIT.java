package dev.redshank.e2e.kubernetes;

import static dev.redshank.e2e.kubernetes.ClusterUnderTest.CLUSTER_LABEL;
import static dev.redshank.e2e.kubernetes.Sandbox.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.api.RedisClusterStatus.Shard;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The life of one cluster and its data. Each test starts where the one before ended. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class LifecycleIT {
    /** Longer than two of the operator's looks at an idle cluster. */
    private static final Duration QUIET_PERIOD = Duration.ofSeconds(12);

    @RegisterExtension
    final Story story = new Story();

    private final Sandbox sandbox = story.sandbox();
    private ClusterUnderTest cluster;
    private Faults faults;
    private Load load;

    @BeforeAll
    void createCluster() {
        cluster = ClusterUnderTest.create(sandbox, "shop", "{shards: 3, replicasPerShard: 1}");
        faults = new Faults(cluster);
    }

    @Test
    @Order(1)
    void formsAClusterFromTwoNumbers() {
        cluster.awaitReady();
        cluster.assertShape(3, 1);
        load = new Load(cluster);
    }

    @Test
    @Order(2)
    void scalesOutUnderLoadThoughTheOperatorDiesMidway() {
        load.writeDuring(() -> {
            cluster.resource().scale(5);
            eventually().until(() -> cluster.status().migration() != null);
            faults.killOperator();
            cluster.awaitReady();
        });
        cluster.assertShape(5, 1);
    }

    @Test
    @Order(3)
    void scalesInUnderLoad() {
        load.writeDuring(() -> {
            cluster.edit("{shards: 2}");
            cluster.awaitReady();
        });
        cluster.assertShape(2, 1);
        eventually()
                .untilAsserted(
                        () -> assertThat(owned(PersistentVolumeClaim.class)).hasSize(4));
    }

    @Test
    @Order(4)
    void aKilledPrimaryIsSucceededAndReturnsAsAReplica() {
        Shard before = cluster.status().shards().getFirst();
        faults.killProcess(before.primary());
        assertRolesSwap(before);
        assertThat(cluster.eventReasons()).contains("Failover");
    }

    @Test
    @Order(5)
    void aPrimaryThatLosesItsVolumeReturnsAsAReplica() {
        Shard before = cluster.status().shards().getLast();
        faults.loseVolume(before.primary());
        assertRolesSwap(before);
        assertThat(cluster.eventReasons()).contains("ForgettingNode");
    }

    private void assertRolesSwap(Shard before) {
        Shard swapped = new Shard(
                before.index(),
                before.replicas().getFirst(),
                List.of(before.primary()),
                before.slots(),
                before.slotCount(),
                null);
        eventually().untilAsserted(() -> assertThat(cluster.status().shards()).contains(swapped));
        cluster.awaitReady();
        cluster.assertShape(2, 1);
        load.assertNothingLost();
    }

    @Test
    @Order(6)
    void appliesALiveSettingInPlaceAndRejectsAnInvalidOne() {
        List<String> pods = cluster.podUids();
        cluster.edit("{config: {maxclients: '500', maxmemory-policy: sometimes}}");
        cluster.awaitReadyCondition("ConfigRejected", "spec.config.maxmemory-policy");
        cluster.edit("{config: {maxmemory-policy: noeviction}}");
        cluster.awaitReady();
        assertThat(load.setting("maxclients")).hasSize(4).containsOnly("500");
        assertThat(cluster.podUids()).isEqualTo(pods);
    }

    @Test
    @Order(7)
    void rollsToNewResourcesUnderLoad() {
        List<String> pods = cluster.podUids();
        load.writeDuring(() -> {
            cluster.edit("{resources: {requests: {cpu: 20m, memory: 128Mi}, limits: {memory: 0.5Gi}}}");
            cluster.awaitReady();
        });
        cluster.assertShape(2, 1);
        assertThat(cluster.podUids()).doesNotContainAnyElementsOf(pods);
        assertThat(load.setting("maxmemory")).containsOnly(Long.toString(284L << 20));
    }

    @Test
    @Order(8)
    void makesNoWritesWhileIdle() {
        // Quantities that the API server spells differently must not look like a change.
        ClusterUnderTest respelled = ClusterUnderTest.create(
                sandbox,
                "respelled",
                "{shards: 1, replicasPerShard: 0, storage: {size: 1024Mi}, resources: {requests: {cpu: '0.05'}}}");
        respelled.awaitReady();
        // The first window may still see the tail of the last change.
        eventually().atMost(QUIET_PERIOD.multipliedBy(4)).untilAsserted(() -> {
            List<String> before = writeCounters();
            Thread.sleep(QUIET_PERIOD);
            assertThat(writeCounters()).isNotEmpty().isEqualTo(before);
        });
        respelled.resource().delete();
    }

    /** The API server's own counters, which also show writes that change nothing. */
    private List<String> writeCounters() {
        return sandbox.client()
                .raw("/metrics")
                .lines()
                .filter(line -> line.startsWith("apiserver_request_total"))
                .filter(line -> line.matches(".*verb=\"(APPLY|PATCH|PUT|POST|DELETE)\".*"))
                .filter(
                        line -> line.matches(
                                ".*,resource=\"(redisclusters|statefulsets|pods|services|configmaps|secrets|persistentvolumeclaims|events)\".*"))
                .toList();
    }

    @Test
    @Order(9)
    void healsAfterAllPodsReturnOnNewAddresses() {
        faults.deletePods(cluster.pods());
        eventually().untilAsserted(() -> {
            assertThat(cluster.status().phase()).isEqualTo("Ready");
            cluster.assertShape(2, 1);
            load.assertNothingLost();
        });
    }

    @Test
    @Order(10)
    void changesTheNumberOfReplicasUnderLoad() {
        for (int replicas : List.of(2, 0)) {
            load.writeDuring(() -> {
                cluster.edit("{replicasPerShard: " + replicas + "}");
                cluster.awaitReady();
            });
            cluster.assertShape(2, replicas);
        }
    }

    @Test
    @Order(11)
    void deletionLeavesNothingBehind() {
        List<Class<? extends HasMetadata>> kinds = List.of(
                StatefulSet.class,
                Pod.class,
                PersistentVolumeClaim.class,
                Service.class,
                ConfigMap.class,
                Secret.class);
        assertThat(kinds).allSatisfy(kind -> assertThat(owned(kind)).isNotEmpty());
        cluster.resource().delete();
        eventually()
                .untilAsserted(() -> assertThat(kinds)
                        .allSatisfy(kind -> assertThat(owned(kind)).isEmpty()));
    }

    private <T extends HasMetadata> List<T> owned(Class<T> kind) {
        return sandbox.client()
                .resources(kind)
                .withLabel(CLUSTER_LABEL, cluster.name())
                .list()
                .getItems();
    }
}
