package dev.redshank.feature.cluster;

import static dev.redshank.rig.Following.awaitCaughtUp;
import static dev.redshank.rig.RigCluster.id;
import static dev.redshank.rig.RigCluster.info;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.ErrorLine;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigCluster;
import dev.redshank.rig.RigNode;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ClusterFailoverTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void anIsolatedPrimaryStopsTakingWritesAndFollowsItsSuccessor() {
        RigCluster cluster = new RigCluster(rig, 3, 1);
        RigNode primary = cluster.primary(0);
        RigNode replica = cluster.replica(0, 0);
        String key = cluster.tagOf(0);
        primary.client().run("SET " + key + " 1", "WAIT 1 0");
        rig.partition(
                primary,
                cluster.nodes().stream().filter(node -> !node.equals(primary)).toArray(RigNode[]::new));

        rig.await("the successor to serve", () -> "OK".equals(replica.call("SET " + key + " 2")));
        assertThat(primary.client().error("SET " + key + " 3")).startsWith("CLUSTERDOWN");
        rig.heal();
        awaitCaughtUp(rig, primary, replica);
        assertThat(primary.client().run("READONLY").call("GET " + key)).isEqualTo("2");
    }

    @Test
    void anIsolatedPrimaryDoesNotDeposeItsSuccessorOnReportsOfAnEarlierOutage() {
        RigCluster cluster = new RigCluster(rig, 3, 1);
        RigNode primary = cluster.primary(0);
        RigNode replica = cluster.replica(0, 0);
        String reports = "CLUSTER COUNT-FAILURE-REPORTS " + RigCluster.id(replica);
        rig.partition(replica, cluster.primary(1));
        rig.await("a report", () -> primary.client().number(reports) == 1);

        rig.heal();
        rig.partition(
                primary,
                cluster.nodes().stream().filter(node -> !node.equals(primary)).toArray(RigNode[]::new));
        rig.await("the promotion", () -> "master".equals(replica.info("role")));
        rig.advance(1000);
        rig.heal();
        rig.advance(5000);

        assertThat(primary.log()).noneMatch(line -> line.contains("has failed"));
        assertThat(replica.info("role")).isEqualTo("master");
    }

    @Test
    void aPrimaryThatRestartsEmptyGivesWayToItsReplica() {
        RigCluster cluster = new RigCluster(rig, 1, 1);
        RigNode primary = cluster.primary(0);
        primary.client().run("SET k v", "WAIT 1 0");
        primary.restart();
        assertThat(primary.call("GET k")).isInstanceOf(ErrorLine.class);

        rig.await("the demotion", () -> "slave".equals(primary.info("role")));
        awaitCaughtUp(rig, primary, cluster.replica(0, 0));
        assertThat(primary.client().run("READONLY").call("GET k")).isEqualTo("v");
    }

    @Test
    void aPrimaryHandsOverBeforeItStops() {
        RigCluster cluster = new RigCluster(rig, 3, 1);
        String key = cluster.tagOf(0);
        cluster.primary(0).call("SET " + key + " v");
        cluster.primary(0).shutDown("");
        assertThat(cluster.replica(0, 0).call("GET " + key)).isEqualTo("v");
    }

    @Test
    void aPrimaryDeletesTheKeysOfASlotThatItHasLost() {
        RigCluster cluster = new RigCluster(rig, 2, 0);
        String tag = cluster.tagOf(0);
        RigNode loser = cluster.primary(0);
        RigNode taker = cluster.primary(1);
        loser.client().run("DEBUG POPULATE 300 " + tag);
        taker.client()
                .run(
                        "CLUSTER SETSLOT " + taker.client().number("CLUSTER KEYSLOT " + tag) + " NODE " + id(taker),
                        "CLUSTER BUMPEPOCH");
        rig.await("the keys to go", () -> loser.client().number("DBSIZE") == 0);
        assertThat(loser.client().error("GET " + tag)).startsWith("MOVED");
    }

    @Test
    void aReplicaThatIsResetLeavesWithoutTheData() {
        RigCluster cluster = new RigCluster(rig, 1, 1);
        RigNode replica = cluster.replica(0, 0);
        cluster.primary(0).client().run("SET k v", "WAIT 1 0", "CLUSTER FORGET " + id(replica));
        replica.client().run("CLUSTER RESET");
        assertThat(replica.call("DBSIZE")).isEqualTo(0L);
        assertThat(info(replica, "cluster_known_nodes")).isEqualTo("1");
    }

    @Test
    void onlyNodesThatProveTheSecretJoinAndItCanBeChanged() {
        RigCluster cluster = new RigCluster(rig, 2, 0, "cluster-secret first");
        RigNode stranger = rig.start("cluster-enabled yes", "cluster-secret guess");
        stranger.call("CLUSTER MEET 127.0.0.1 " + cluster.primary(0).port());
        rig.advance(6000);
        assertThat(info(cluster.primary(0), "cluster_known_nodes")).isEqualTo("2");

        cluster.nodes().forEach(node -> node.client().run("CONFIG SET cluster-secret second"));
        rig.advance(6000);
        assertThat(cluster.nodes()).allSatisfy(node -> {
            assertThat(info(node, "cluster_state")).isEqualTo("ok");
            assertThat(info(node, "cluster_links_unproved")).isEqualTo("0");
        });
    }

    @Test
    void garbageOnTheBusPortCostsOnlyThatConnection() {
        RigCluster cluster = new RigCluster(rig, 2, 0);
        RigNode node = cluster.primary(0);
        node.connect("127.0.0.1", node.port() + 10_000).sendBytes(new byte[100]).awaitClosed();
        assertThat(info(node, "cluster_state")).isEqualTo("ok");
    }
}
