package dev.redshank.e2e.kubernetes;

import static dev.redshank.e2e.kubernetes.Sandbox.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** An application without a cluster client, behind the primary's Service. */
class OneShardIT extends StoryTest {
    @Test
    @Order(1)
    void takesCommandsAcrossSlotsWhileItIsPinnedToOneShard() {
        create("solo", "{shards: 1, replicasPerShard: 1, crossSlot: true}");
        cluster.awaitReady();
        load = Load.plain(cluster);

        assertThat(load.send(cluster.shard(0).primary(), "MSET a 1 b 2")).isEqualTo("OK");
        assertThatThrownBy(() -> cluster.edit("{shards: 2}")).hasMessageContaining("keep shards at 1");
        assertThatThrownBy(() -> cluster.resource().scale(2)).hasMessageContaining("keep shards at 1");
    }

    @Test
    @Order(2)
    void aPlainClientFollowsAKilledPrimary() {
        String before = cluster.shard(0).primary();
        load.writeThrough(() -> {
            faults.killProcess(before);
            awaitSuccessorOf(before);
            cluster.awaitHealthy(1, 1);
        });
        assertThat(load.send(cluster.shard(0).primary(), "MGET a b")).isEqualTo("[1, 2]");
    }

    @Test
    @Order(3)
    void andAHandoverThoughItsOldServerStaysUp() {
        assertThat(load.writeThrough(() -> load.failOver(0))).as("writes lost").isZero();
    }

    @Test
    @Order(4)
    @Tag("full")
    void andAFrozenPrimaryWhichTakesNoWriteWhenItWakes() {
        String before = cluster.shard(0).primary();
        load.writeThrough(() -> {
            faults.whileFrozen(before, () -> {
                awaitSuccessorOf(before);
                eventually()
                        .until(() ->
                                load.send(cluster.shard(0).primary(), "SET a 3").equals("OK"));
            });
            assertThat(load.send(before, "SET a 4")).startsWith("-");
            cluster.awaitHealthy(1, 1);
        });
        assertThat(load.send(cluster.shard(0).primary(), "GET a")).isEqualTo("3");
    }

    @Test
    @Order(5)
    @Tag("full")
    void goesBackToOneSlotPerCommandWithoutARestart() {
        var pods = cluster.podUids();
        cluster.change("{crossSlot: false}");
        assertThat(load.send(cluster.shard(0).primary(), "MGET a b")).startsWith("-CROSSSLOT");
        assertThat(cluster.podUids()).isEqualTo(pods);
    }

    private void awaitSuccessorOf(String primary) {
        eventually().until(() -> !primary.equals(cluster.shard(0).primary()));
    }
}
