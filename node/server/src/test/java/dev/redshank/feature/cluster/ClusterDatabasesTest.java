package dev.redshank.feature.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigCluster;
import dev.redshank.rig.RigNode;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ClusterDatabasesTest {
    @AutoClose
    private final Rig rig = new Rig();

    private final RigCluster cluster = new RigCluster(rig, 2, 1, "cluster-databases 4", "appendonly yes");
    private final RigNode owner = cluster.primary(0);
    private final RigNode other = cluster.primary(1);
    private final String key = cluster.tagOf(0);
    private final long slot = owner.client().number("CLUSTER KEYSLOT " + key);

    @Test
    void eachDatabaseIsReplicatedAndReloaded() {
        owner.client().run("SET " + key + " zero", "SELECT 3", "SET " + key + " three", "WAIT 1 0");
        assertThat(owner.client().error("SELECT 4")).contains("out of range");

        RigNode replica = cluster.replica(0, 0).restart();
        cluster.awaitOk();

        assertThat(replica.client().run("READONLY").call("GET " + key)).isEqualTo("zero");
        assertThat(replica.client().run("SELECT 3").call("GET " + key)).isEqualTo("three");
    }

    @Test
    void aSlotIsNotGivenAwayWhileAnyDatabaseHasAKeyOfIt() {
        RigClient writer = owner.connect().run("SELECT 2", "SET " + key + " v");
        other.client().run("CLUSTER SETSLOT " + slot + " IMPORTING " + RigCluster.id(owner));
        owner.client().run("CLUSTER SETSLOT " + slot + " MIGRATING " + RigCluster.id(other));
        String handOver = "CLUSTER SETSLOT " + slot + " NODE " + RigCluster.id(other);

        assertThat(owner.client().error(handOver)).contains("still hold keys");
        assertThat(writer.error("MOVE " + key + " 1")).startsWith("TRYAGAIN");
        writer.run("MIGRATE 127.0.0.1 " + other.port() + " " + key + " 2 1000");
        other.client().run(handOver);
        owner.client().run(handOver);

        assertThat(other.client().run("SELECT 2").call("GET " + key)).isEqualTo("v");
    }

    @Test
    void anAtomicMoveIsRefusedBecauseItWouldLeaveKeysBehind() {
        assertThat(owner.client()
                        .error("CLUSTER MIGRATESLOTS SLOTSRANGE " + slot + " " + slot + " NODE "
                                + RigCluster.id(other)))
                .contains("needs cluster-databases 1");
    }

    @Test
    void aSlotIsFlushedInEveryDatabase() {
        owner.client()
                .run("SET " + key + " v", "SELECT 1", "SET " + key + " v", "CLUSTER FLUSHSLOT " + slot, "WAIT 1 0");

        assertThat(cluster.replica(0, 0).keyspace().size()).isZero();
    }
}
