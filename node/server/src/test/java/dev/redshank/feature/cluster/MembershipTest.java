package dev.redshank.feature.cluster;

import static dev.redshank.rig.CheckedCluster.TIMEOUT_MS;
import static dev.redshank.rig.CheckedCluster.meet;
import static dev.redshank.rig.ClusterViews.idOf;
import static dev.redshank.rig.ClusterViews.myself;
import static dev.redshank.rig.ClusterViews.topology;
import static dev.redshank.rig.ClusterViews.viewOf;
import static dev.redshank.rig.SlotKeys.keyOf;
import static dev.redshank.rig.SlotKeys.put;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Agreement;
import dev.redshank.rig.CheckedCluster;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigCluster;
import dev.redshank.rig.RigNode;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Nodes join, are forgotten and are reset. */
class MembershipTest {
    private static final long PAST_THE_BAN_MS = 70_000;

    @AutoClose
    private final Rig rig = new Rig();

    private final CheckedCluster cluster = new CheckedCluster(rig, 3, 0);
    private final RigNode primary = cluster.node(0);
    private final RigNode replica = cluster.addSyncedReplica(primary);

    @Test
    void primariesEndUpWithDistinctEpochs() {
        assertThat(cluster.nodes().subList(0, 3))
                .extracting(node -> myself(node).configEpoch())
                .doesNotHaveDuplicates();
    }

    @Test
    void aForgottenNodeStaysOutEvenIfAMemberMissedTheBan() {
        RigNode absent = cluster.addSyncedReplica(cluster.node(1));
        absent.crash();
        primary.client().run("CLUSTER FORGET " + idOf(replica));
        rig.advance(PAST_THE_BAN_MS);
        cluster.node(2).restart();
        absent.start();
        rig.advance(PAST_THE_BAN_MS);
        assertThat(cluster.nodes())
                .filteredOn(node -> viewOf(node, replica) != null)
                .containsExactly(replica);
    }

    @ParameterizedTest
    @ValueSource(longs = {100, PAST_THE_BAN_MS})
    void aForgottenNodeReturnsWhenItIsResetAndMet(long absenceMs) {
        cluster.node(2).client().run("CLUSTER FORGET " + idOf(replica));
        rig.advance(absenceMs);
        replica.client().run("CLUSTER RESET SOFT");
        meet(replica, cluster.node(1));
        rig.advance(PAST_THE_BAN_MS);
        assertThat(Agreement.problem(cluster.nodes())).isEmpty();
    }

    @Test
    void aHandshakeThatOnlyOneSideCompletedIsFinishedLater() {
        RigNode newcomer = cluster.addStranger();
        rig.faults().drop((_, to, _) -> to.equals(newcomer));
        meet(newcomer, primary);
        rig.advance(3 * TIMEOUT_MS);
        assertThat(topology(newcomer).peers()).isEmpty();
        rig.heal();
        cluster.converge();
    }

    @Test
    void shardedMessagesStayInTheirShard() {
        replica.client().run("SPUBLISH " + keyOf(0) + " m", "PUBLISH channel m");
        rig.advance(100);
        assertThat(cluster.nodes())
                .map(node -> RigCluster.info(node, "cluster_stats_messages_publishshard_received"))
                .containsExactly("1", null, null, null);
        assertThat(cluster.nodes())
                .map(node -> RigCluster.info(node, "cluster_stats_messages_publish_received"))
                .containsExactly("1", "1", "1", null);
    }

    @Test
    void aHardResetStartsOverUnderANewId() {
        String oldId = idOf(replica).text();
        put(primary, keyOf(1), 1);
        replica.client().run("CLUSTER RESET HARD");
        rig.advance(TIMEOUT_MS);
        assertThat(replica.read("nodes.conf"))
                .doesNotContain(oldId)
                .hasLineCount(2)
                .contains("currentEpoch 0");
        assertThat(replica.call("DBSIZE")).isEqualTo(0L);
    }
}
