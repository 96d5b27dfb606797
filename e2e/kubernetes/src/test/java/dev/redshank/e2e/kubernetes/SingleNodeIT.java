package dev.redshank.e2e.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.api.RedisCluster;
import java.util.List;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The smallest cluster, with nothing to fall back on, and a user who makes mistakes. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class SingleNodeIT {
    private static final String MARKER = "marker-7f3a";

    @RegisterExtension
    final Story story = new Story();

    private final Sandbox sandbox = story.sandbox();
    private ClusterUnderTest cluster;
    private Load load;

    @Test
    @Order(1)
    void saysWhyItsPodCannotStartAndRecoversWhenTheSpecIsCorrected() {
        sandbox.create("""
                apiVersion: v1
                kind: Secret
                metadata: {name: solo-auth}
                stringData: {password: '%s "quoted" \\ #'}
                """.formatted(MARKER));
        cluster = ClusterUnderTest.create(
                sandbox,
                "solo",
                "{shards: 1, replicasPerShard: 0, storage: {ephemeral: true}, config: {no-such-thing: '1'}}");
        cluster.awaitReadyCondition("WaitingForNode", "no-such-thing");
        cluster.edit("{config: null}");
        cluster.awaitReady();
        cluster.assertShape(1, 0);
        assertThat(sandbox.client().persistentVolumeClaims().list().getItems()).isEmpty();
        load = new Load(cluster);
    }

    @Test
    @Order(2)
    void restartsForAFixedSettingWithoutLosingAWrite() {
        List<String> pods = cluster.podUids();
        load.writeDuring(() -> {
            cluster.edit("{config: {tcp-backlog: '300'}}");
            cluster.awaitReady();
        });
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
    void waitsForConsentBeforeServingLostSlotsEmpty() {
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
    @Order(5)
    void keepsThePasswordOutOfSight() {
        var client = sandbox.client();
        String visible = client.getKubernetesSerialization()
                .asJson(List.of(
                        cluster.resource().get(),
                        cluster.pods(),
                        client.v1().events().list(),
                        client.configMaps().list()));
        assertThat(visible + client.pods().withName("solo-0-0").getLog())
                .contains("solo-0-0")
                .doesNotContain(MARKER);
    }

    @Test
    @Order(6)
    void leavesAloneAServiceThatIsNotItsOwn() {
        sandbox.create("apiVersion: v1\nkind: Service\nmetadata: {name: taken}\nspec: {ports: [{port: 80}]}");
        ClusterUnderTest.create(sandbox, "taken", "{shards: 1, replicasPerShard: 0, storage: {ephemeral: true}}")
                .awaitReadyCondition("NameInUse", "Service taken");
        assertThat(sandbox.client().services().withName("taken").get().getSpec().getSelector())
                .isEmpty();
    }
}
