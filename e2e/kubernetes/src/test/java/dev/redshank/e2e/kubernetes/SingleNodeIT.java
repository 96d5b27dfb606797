package dev.redshank.e2e.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.api.RedisCluster;
import io.fabric8.kubernetes.client.readiness.Readiness;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The smallest cluster, with nothing to fall back on, and a user who makes mistakes. */
@Tag("full")
class SingleNodeIT extends StoryTest {
    @Test
    @Order(1)
    void saysWhyItsPodCannotStartAndRecoversWhenTheSpecIsCorrected() {
        create("solo", "{shards: 1, replicasPerShard: 0, storage: {ephemeral: true}, config: {no-such-thing: '1'}}");
        cluster.awaitReadyCondition("WaitingForNode", "no-such-thing");
        cluster.change("{config: {no-such-thing: null, save: ''}, resources: {limits: {memory: 256Mi}}}");
        cluster.assertShape(1, 0);
        assertThat(sandbox.client().persistentVolumeClaims().list().getItems()).isEmpty();
        load = new Load(cluster);
        load.seed();
    }

    @Test
    @Order(2)
    void restartsForAFixedSettingWithoutLosingAWrite() {
        List<String> pods = cluster.podUids();
        load.writeDuring(() -> cluster.change("{config: {tcp-backlog: '300'}}"));
        cluster.assertShape(1, 0);
        assertThat(cluster.podUids()).doesNotContainAnyElementsOf(pods);
        assertThat(load.setting("tcp-backlog")).containsExactly("300");
    }

    @Test
    @Order(3)
    void anImageThatCannotBePulledStopsTheUpdateAndCostsNothing() {
        List<String> pods = cluster.podUids();
        cluster.edit("{image: 'localhost/redshank-node:no-such-tag'}");
        cluster.awaitReadyCondition("WaitingForNode", "no-such-tag");
        cluster.edit("{image: null}");
        cluster.awaitReady();
        assertThat(cluster.podUids()).isEqualTo(pods);
        load.assertNothingLost();
    }

    @Test
    @Order(4)
    void aPodTemplateThatIsRefusedChangesNothing() {
        List<String> pods = cluster.podUids();
        cluster.edit("{podTemplate: {spec: {containers: [{name: node, args: [x]}]}}}");
        cluster.awaitReadyCondition("InvalidPodTemplate", "cannot set");
        cluster.edit("{podTemplate: {spec: {containers: null, noSuchField: 1}}}");
        cluster.awaitReadyCondition("StepFailed", "noSuchField");
        cluster.change("{podTemplate: null}");
        assertThat(cluster.podUids()).isEqualTo(pods);
    }

    @Test
    @Order(5)
    void aDrainBorrowsAReplicaRatherThanTakeTheOnlyCopy() {
        load.writeDuring(() -> sandbox.workers()
                .whileDrained(cluster.workerOf("solo-0-0"), cluster, () -> cluster.awaitHealthy(1, 0)));
    }

    @Test
    @Order(6)
    void aSlowSyncHoldsUpTheUpdateAndIsNotKilledByItsProbes() {
        List<String> pods = cluster.podUids();
        // The load takes 20 seconds or more, and the probe would give up after 6.
        cluster.change("{config: {key-load-delay: '1000'}}");
        cluster.edit("""
                {podTemplate: {spec: {containers: [{name: node, livenessProbe: {periodSeconds: 2, failureThreshold: 3},
                  startupProbe: {httpGet: {path: /livez, port: metrics}, periodSeconds: 1, failureThreshold: 120}}]}}}""");
        Sandbox.eventually()
                .until(() -> load.info("solo-0-0", "connected_slaves").equals("1"));
        cluster.awaitReadyCondition("WaitingForNode", "solo-0-1");
        Sandbox.eventually()
                .during(Duration.ofSeconds(10))
                .atMost(Duration.ofSeconds(20))
                .untilAsserted(() -> {
                    assertThat(cluster.podUids()).containsAll(pods);
                    assertThat(Readiness.isPodReady(cluster.pod("solo-0-1"))).isFalse();
                    assertThat(Faults.restarts(cluster.pod("solo-0-1"))).isZero();
                });
        cluster.change("{config: {key-load-delay: '0'}}");
        assertThat(cluster.podUids()).doesNotContainAnyElementsOf(pods);
        load.assertNothingLost();
    }

    @Test
    @Order(7)
    void aPrimaryThatRestartsEmptyDoesNotWipeItsReplica() {
        cluster.change("{replicasPerShard: 1}");
        faults.killProcess("solo-0-0");
        Sandbox.eventually().until(() -> cluster.shard(0).replicas().equals(List.of("solo-0-0")));
        cluster.awaitHealthy(1, 1);
        load.assertNothingLost();
    }

    @Test
    @Order(8)
    void overfillingDuringAFullSyncGetsErrorsAndKillsNoContainer() {
        cluster.change("{config: {key-load-delay: '500'}}");
        String primary = cluster.shard(0).primary();
        faults.stopPods(cluster.shard(0).replicas());
        Sandbox.eventually().until(() -> load.info(primary, "connected_slaves").equals("1"));
        assertThat(load.fill(4000, 100_000))
                .as("OOM replies to 400 MB under a limit of 256Mi")
                .isGreaterThan(2000);
        cluster.change("{config: {key-load-delay: '0'}}");
        cluster.awaitHealthy(1, 1);
        assertThat(cluster.pods()).extracting(Faults::restarts).containsOnly(0);
        load.assertNothingLost();
    }

    @Test
    @Order(9)
    void waitsForConsentBeforeServingLostSlotsEmpty() {
        cluster.change("{replicasPerShard: 0}");
        sandbox.client().pods().withName("solo-0-0").delete();
        cluster.awaitReadyCondition("DataLost", RedisCluster.ACCEPT_DATA_LOSS);
        cluster.patch("metadata: {annotations: {" + RedisCluster.ACCEPT_DATA_LOSS + ": 'true'}}");
        cluster.awaitReady();
        Sandbox.eventually()
                .untilAsserted(
                        () -> assertThat(cluster.resource().get().getMetadata().getAnnotations())
                                .doesNotContainKey(RedisCluster.ACCEPT_DATA_LOSS));
    }

    @Test
    @Order(10)
    void aNewOperatorRestartsNothingAndMakesNoWritesWhileIdle() {
        // The API server respells these and fills in defaults, which must not look like a change.
        ClusterUnderTest respelled = ClusterUnderTest.create(sandbox, "respelled", """
                {shards: 1, replicasPerShard: 0, storage: {size: 1024Mi}, resources: {requests: {cpu: '0.05'}},
                  external: {type: NodePort}, network: {policy: {}},
                  podTemplate: {spec: {containers: [{name: node, env: [{name: ID, valueFrom: {fieldRef: {fieldPath: metadata.uid}}}]}]}}}""");
        respelled.awaitReady();
        List<String> pods = Stream.of(cluster, respelled)
                .flatMap(each -> each.podUids().stream())
                .toList();
        sandbox.operator().kill();
        respelled.change("{placement: {rebalanceDelaySeconds: 1}}");
        sandbox.operator().assertFallsSilent();
        assertThat(Stream.of(cluster, respelled).flatMap(each -> each.podUids().stream()))
                .isEqualTo(pods);
    }

    @Test
    @Order(11)
    void leavesAloneAServiceThatIsNotItsOwn() {
        sandbox.create("apiVersion: v1\nkind: Service\nmetadata: {name: taken}\nspec: {ports: [{port: 80}]}");
        ClusterUnderTest.create(sandbox, "taken", "{shards: 1, replicasPerShard: 0, storage: {ephemeral: true}}")
                .awaitReadyCondition("NameInUse", "Service taken");
        assertThat(sandbox.client().services().withName("taken").get().getSpec().getSelector())
                .isEmpty();
    }
}
