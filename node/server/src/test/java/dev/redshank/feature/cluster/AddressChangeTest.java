package dev.redshank.feature.cluster;

import static dev.redshank.rig.CheckedCluster.TIMEOUT_MS;
import static dev.redshank.rig.CheckedCluster.configure;
import static dev.redshank.rig.CheckedCluster.meet;
import static dev.redshank.rig.ClusterViews.idOf;
import static dev.redshank.rig.ClusterViews.topology;
import static dev.redshank.rig.ClusterViews.viewOf;
import static dev.redshank.rig.SlotKeys.keyOf;
import static dev.redshank.rig.SlotKeys.keysIn;
import static dev.redshank.rig.SlotKeys.put;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.CheckedCluster;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Nodes find each other again on new addresses, and never take a stranger for a member. */
class AddressChangeTest {
    private static final int COMMON_PORT = 6379;

    @AutoClose
    private final Rig rig = new Rig();

    private final CheckedCluster cluster = new CheckedCluster(rig, 3, 0);
    private final RigNode primary = cluster.node(0);
    private final RigNode replica = cluster.addSyncedReplica(primary);

    private final List<RigNode> nodes = cluster.nodes();

    @Test
    void aNodeOnANewAddressIsFoundAndKnowsItsOwn() {
        replica.crash();
        cluster.startElsewhere(replica);
        cluster.settle();
        assertThat(replica.read("nodes.conf")).contains(idOf(replica) + " 127.0.0.2:7003@17003");
    }

    @Test
    void meetRepairsAClusterWhoseAddressesAllChanged() {
        nodes.forEach(RigNode::crash);
        nodes.forEach(cluster::startElsewhere);
        rig.advance(3 * TIMEOUT_MS);
        nodes.forEach(node -> meet(primary, node));
        cluster.converge();
        assertThat(nodes).allMatch(node -> topology(node).members().size() == nodes.size());
    }

    @Test
    void hostNamesRepairAClusterWhoseAddressesAllChanged() {
        nodes.forEach(cluster::announceHostName);
        rig.advance(TIMEOUT_MS);
        nodes.forEach(RigNode::crash);
        nodes.forEach(cluster::startElsewhere);
        assertThat(cluster.converge()).isLessThan(3 * TIMEOUT_MS);
    }

    @Test
    void nodesThatSwapAddressesFindEachOther() {
        restartOnAddressesFrom(0);
        nodes.forEach(node -> meet(primary, node));
        cluster.settle();

        restartOnAddressesFrom(1);

        assertThat(cluster.converge()).isLessThan(5 * TIMEOUT_MS);
    }

    @Test
    void aReusedAddressDoesNotMergeTwoClusters() {
        RigNode stranger = cluster.addStranger();
        meet(stranger, cluster.addStranger());
        rig.advance(TIMEOUT_MS);
        stranger.crash();
        replica.crash();
        stranger.moveTo(replica.ip(), replica.port()).start();
        rig.advance(10 * TIMEOUT_MS);
        assertThat(topology(stranger).peers()).hasSize(1);
        assertThat(topology(primary).peers()).hasSize(3);
        assertThat(viewOf(primary, replica).isFailed()).isTrue();
    }

    @Test
    void aReplicaDoesNotCopyAStrangerAtItsPrimarysAddress() {
        // The sync guard would refuse an empty source too.
        replica.client().run("CONFIG SET cluster-replica-no-failover yes replica-protect-data no");
        put(primary, keyOf(1), 1);
        primary.crash();
        rig.advance(200);
        primary.write("nodes.conf", "").start();
        rig.advance(2 * TIMEOUT_MS);
        assertThat(keysIn(replica, 1)).hasSize(1);
    }

    @Test
    void anAddressLearnedByGossipRepointsReplication() {
        configure(replica, "cluster-replica-no-failover yes");
        rig.advance(200);
        rig.faults().drop((from, to, _) -> from.equals(primary) && to.equals(replica));
        primary.crash();
        cluster.startElsewhere(primary);
        cluster.await(() -> primary.ip().equals(replica.info("master_host")));
    }

    @Test
    void hostNamesSpreadAndAreWithdrawn() {
        RigNode named = cluster.node(1);
        configure(named, "cluster-announce-hostname one.example");
        cluster.await(() -> viewOf(replica, named).hostname().equals("one.example"));
        configure(named, "cluster-announce-hostname \"\"");
        cluster.await(() -> viewOf(replica, named).hostname().isEmpty());
    }

    /** Gives the nodes one port and a ring of IP addresses, which the first node enters at this place. */
    private void restartOnAddressesFrom(int place) {
        nodes.forEach(RigNode::crash);
        for (int i = 0; i < nodes.size(); i++) {
            nodes.get(i).moveTo("127.0.0." + (10 + (place + i) % nodes.size()), COMMON_PORT);
        }
        nodes.forEach(RigNode::start);
    }
}
