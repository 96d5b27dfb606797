package dev.redshank.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigCluster;
import dev.redshank.rig.RigNode;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** A whole node runs on nothing but the clock, network, files and randomness that it is given. */
class NodeTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void expiresKeysByTheGivenClock() {
        RigClient client = rig.start().connect().run("SET k v PX 5000");
        assertThat(client.number("PEXPIRETIME k")).isBetween(Rig.START_UNIX_MS + 5000, rig.unixMs() + 5000);
        rig.advance(4900);
        assertThat(client.call("GET k")).isEqualTo("v");
        rig.advance(101);
        assertThat(client.call("GET k")).isNull();
    }

    @Test
    void keepsItsFilesOnTheGivenFileSystem() {
        RigNode node = rig.start("appendonly yes");
        node.client().run("SET k v", "SAVE", "CONFIG SET maxclients 77", "CONFIG REWRITE");
        assertThat(node.file("dump.rdb")).isRegularFile();
        node.restart();
        assertThat(node.call("GET k")).isEqualTo("v");
        assertThat(node.info("maxclients")).isEqualTo("77");
        node.shutDown("");
        assertThat(node.exitStatus()).isZero();
    }

    @Test
    void drawsItsIdsFromTheGivenGenerator() {
        try (Rig twin = new Rig()) {
            RigNode one = rig.start("cluster-enabled yes");
            RigNode other = twin.start("cluster-enabled yes");
            assertThat(RigCluster.id(one)).isEqualTo(RigCluster.id(other));
            assertThat(one.info("run_id")).isEqualTo(other.info("run_id"));
            assertThat(one.info("master_replid")).isEqualTo(other.info("master_replid"));
            assertThat(RigCluster.id(rig.start("cluster-enabled yes"))).isNotEqualTo(RigCluster.id(one));
        }
    }

    @Test
    void failsOverOnTheGivenNetwork() {
        RigCluster cluster = new RigCluster(rig, 3, 1);
        String key = cluster.tagOf(0);
        cluster.primary(0).client().run("SET " + key + " v", "WAIT 1 0");
        cluster.primary(0).crash();
        RigNode replica = cluster.replica(0, 0);
        rig.await("the replica to take over", () -> "master".equals(replica.info("role")));
        cluster.awaitOk();
        assertThat(replica.call("GET " + key)).isEqualTo("v");
    }
}
