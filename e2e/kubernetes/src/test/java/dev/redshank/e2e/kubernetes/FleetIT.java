package dev.redshank.e2e.kubernetes;

import static dev.redshank.e2e.kubernetes.Sandbox.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.api.RedisCluster;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A hundred clusters under one operator. Ninety have pods that are never scheduled, which costs the workers nothing. */
@Tag("full")
class FleetIT extends StoryTest {
    private static final String SMALL = "shards: 1, replicasPerShard: 0, storage: {ephemeral: true}";
    private static final int HUNG = 10;

    private final List<ClusterUnderTest> running = new ArrayList<>();

    @Test
    @Order(1)
    void aNodeThatIsSentToAnotherClustersPodJoinsNothing() {
        // With one password, only the bus secret keeps them apart.
        for (int i = 0; i < HUNG; i++) {
            sandbox.putSecret("live" + i + "-auth", Map.of("password", "shared"));
            running.add(ClusterUnderTest.create(sandbox, "live" + i, "{" + SMALL + "}"));
        }
        running.forEach(ClusterUnderTest::awaitReady);
        load = new Load(running.getFirst());
        assertThat(load.send(
                        "live0-0-0",
                        "CLUSTER MEET "
                                + running.get(1).pod("live1-0-0").getStatus().getPodIP() + " 6379"))
                .isEqualTo("OK");
        eventually().until(() -> !load.send("live0-0-0", "CLUSTER NODES").contains("handshake"));
        assertThat(List.of("live0-0-0", "live1-0-0"))
                .allSatisfy(pod -> assertThat(load.send(pod, "CLUSTER NODES")).hasLineCount(1));
    }

    @Test
    @Order(2)
    void aNewClusterStartsWhileTenOfAHundredHang() {
        List<ClusterUnderTest> waiting = IntStream.range(HUNG, 100)
                .mapToObj(i -> ClusterUnderTest.create(
                        sandbox,
                        "wait" + i,
                        "{" + SMALL + ", podTemplate: {spec: {schedulingGates: [{name: test/never}]}}}"))
                .toList();
        waiting.forEach(other -> other.awaitReadyCondition("WaitingForNode", "scheduling gates"));
        running.forEach(other -> assertThat(load.send(other.name() + "-0-0", "CLIENT PAUSE 1200000 ALL"))
                .isEqualTo("OK"));
        running.forEach(other -> other.awaitReadyCondition("WaitingForNode", "timed out"));

        Instant start = Instant.now();
        create("fresh", "{" + SMALL + "}");
        cluster.awaitReady();
        System.out.println("The new cluster was ready after " + Duration.between(start, Instant.now()));
        assertThat(running).allMatch(other -> other.status().phase().equals("Unavailable"));
    }

    @Test
    @Order(3)
    void noneOfThemCostsAWriteWhileNothingChanges() {
        sandbox.operator().assertFallsSilent();
        // The hung nodes would take their whole grace period.
        sandbox.client().resources(RedisCluster.class).delete();
        sandbox.client().pods().withGracePeriod(1).delete();
    }
}
