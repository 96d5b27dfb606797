package dev.redshank.feature.cluster;

import static dev.redshank.rig.CheckedCluster.TIMEOUT_MS;
import static dev.redshank.rig.ClusterViews.idOf;
import static dev.redshank.rig.ClusterViews.isOk;
import static dev.redshank.rig.ClusterViews.isPrimary;
import static dev.redshank.rig.ClusterViews.isReplicaOf;
import static dev.redshank.rig.ClusterViews.topology;
import static dev.redshank.rig.ClusterViews.viewOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.cluster.bus.Message;
import dev.redshank.cluster.bus.MessageEncoder;
import dev.redshank.cluster.bus.MessageType;
import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.common.slots.SlotSet;
import dev.redshank.rig.CheckedCluster;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigCluster;
import dev.redshank.rig.RigNode;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Votes, epochs, and the roles that follow from them. */
class ElectionTest {
    private record Sent(RigNode to, Message message) {}

    @AutoClose
    private final Rig rig = new Rig();

    private final CheckedCluster cluster = new CheckedCluster(rig, 3, 0);
    private final RigNode primary = cluster.node(0);
    private final RigNode replica = cluster.addSyncedReplica(primary);

    @Test
    void withoutAMajorityOnlyTakeoverPromotes() {
        RigNode otherReplica = cluster.addSyncedReplica(cluster.node(1));
        primary.crash();
        cluster.node(1).crash();
        rig.advance(10 * TIMEOUT_MS);
        assertThat(cluster.invariants().elections()).isZero();
        assertThat(isOk(cluster.node(2))).isFalse();

        replica.client().run("CLUSTER FAILOVER TAKEOVER");
        cluster.converge();
        assertThat(isPrimary(otherReplica)).isTrue();
    }

    @Test
    void aReplicaThatMissedItsPrimarysLastEpochIsCorrectedAndWins() {
        cluster.node(1).client().run("CLUSTER BUMPEPOCH");
        cluster.converge();
        rig.faults().drop((_, to, _) -> to.equals(replica));
        assertThat(primary.client().text("CLUSTER BUMPEPOCH")).startsWith("BUMPED");
        rig.advance(100);
        primary.crash();
        rig.heal();
        assertThat(cluster.await(() -> isPrimary(replica))).isLessThan(TIMEOUT_MS);
    }

    @Test
    void packetsFromBeforeAFailoverChangeNothing() {
        List<Sent> old = new ArrayList<>();
        rig.faults().drop((_, to, message) -> {
            if (message.body().type() == MessageType.PONG) {
                old.add(new Sent(to, message));
            }
            return false;
        });
        rig.advance(2 * TIMEOUT_MS);
        rig.heal();
        replica.client().run("CLUSTER FAILOVER");
        cluster.await(() -> isReplicaOf(primary, replica));
        cluster.converge();

        // No newer message may put right what an old one has done.
        rig.faults().drop((_, _, _) -> true);
        assertThat(old).isNotEmpty().allSatisfy(sent -> {
            RigNode node = sent.to();
            String pongs = RigCluster.info(node, "cluster_stats_messages_pong_received");
            node.connect(node.ip(), node.port() + NodeAddress.BUS_PORT_OFFSET)
                    .sendBytes(MessageEncoder.encode(sent.message()));
            cluster.await(() -> !pongs.equals(RigCluster.info(node, "cluster_stats_messages_pong_received")));
            assertThat(viewOf(node, replica).slots()).isEqualTo(SlotSet.range(0, 5460));
            assertThat(viewOf(node, primary).primaryId()).isEqualTo(idOf(replica));
        });
    }

    @Test
    void aVoteWaitsForTheDisk() {
        List<RigNode> slow = cluster.nodes().subList(1, 3);
        slow.forEach(node -> node.setDisk(RigNode.DiskState.STALLED));
        replica.client().run("CLUSTER FAILOVER FORCE");
        rig.advance(TIMEOUT_MS / 2);
        assertThat(slow).allMatch(node -> topology(node).lastVoteEpoch() > 0);
        assertThat(isPrimary(replica)).isFalse();

        slow.forEach(node -> node.setDisk(RigNode.DiskState.WORKING));
        cluster.await(() -> isPrimary(replica));
    }

    @Test
    void oneSpareReplicaMovesToAnOrphanedPrimary() {
        for (int i = 0; i < 4; i++) {
            cluster.addSyncedReplica(cluster.node(1 + i % 2));
        }
        replica.crash();
        rig.advance(10 * TIMEOUT_MS);
        assertThat(cluster.nodes())
                .filteredOn(node -> node.isRunning() && isReplicaOf(node, primary))
                .hasSize(1);
    }
}
