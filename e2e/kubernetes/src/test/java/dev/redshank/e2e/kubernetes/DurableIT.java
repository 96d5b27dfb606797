package dev.redshank.e2e.kubernetes;

import static dev.redshank.e2e.kubernetes.Sandbox.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** No acknowledged write is lost, and a planned change costs the client no error. */
class DurableIT extends StoryTest {
    @Test
    @Order(1)
    void turnsOnUnderLoadOnceTheReplicaIsThere() {
        start("bank", "{shards: 1, replicasPerShard: 0}");
        load.writeDuring(() -> cluster.change("{replicasPerShard: 1, durability: {syncReplicas: 1}}"));
        assertThat(load.info(cluster.shard(0).primary(), "sync_replicas_state")).isEqualTo("ok");
    }

    @Test
    @Order(2)
    void rollsThoughItNeedsItsOnlyReplica() {
        List<String> pods = cluster.podUids();
        load.writeDuring(() -> cluster.change("{podTemplate: {metadata: {labels: {rolled: once}}}}"));
        cluster.assertShape(1, 1);
        assertThat(cluster.podUids()).doesNotContainAnyElementsOf(pods);
    }

    @Test
    @Order(3)
    void takesOverFromAFrozenPrimaryWithProof() {
        String before = cluster.shard(0).primary();
        long lost = load.writeThrough(() -> {
            faults.whileFrozen(
                    before,
                    () -> eventually()
                            .until(() -> !before.equals(cluster.shard(0).primary())));
            cluster.awaitHealthy(1, 1);
        });
        assertThat(lost).isZero();
        assertThat(cluster.eventReasons()).contains("PromotingReplica");
    }

    @Test
    @Order(4)
    void scalesOutUnderLoad() {
        load.writeDuring(() -> cluster.change("{shards: 2}"));
        cluster.assertShape(2, 1);
    }

    @Test
    @Order(5)
    void survivesACrashAndThenALostVolume() {
        long lost = load.writeThrough(() -> {
            faults.killProcess(cluster.shard(1).primary());
            cluster.awaitHealthy(2, 1);
            faults.loseVolume(cluster.shard(0).replicas().getFirst());
            cluster.awaitHealthy(2, 1);
        });
        assertThat(lost).isZero();
    }

    @Test
    @Order(6)
    void scalesInAndTurnsOffUnderLoad() {
        load.writeDuring(() -> {
            cluster.change("{shards: 1}");
            cluster.change("{replicasPerShard: 0, durability: {syncReplicas: 0}}");
        });
        assertThat(load.info(cluster.shard(0).primary(), "sync_replicas_state")).isEqualTo("off");
    }
}
