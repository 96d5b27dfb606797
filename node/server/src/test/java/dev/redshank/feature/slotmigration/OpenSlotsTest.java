package dev.redshank.feature.slotmigration;

import static dev.redshank.rig.CheckedCluster.TIMEOUT_MS;
import static dev.redshank.rig.ClusterViews.idOf;
import static dev.redshank.rig.ClusterViews.isPrimary;
import static dev.redshank.rig.ClusterViews.isReplicaOf;
import static dev.redshank.rig.ClusterViews.topology;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.CheckedCluster;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The MIGRATING and IMPORTING marks of a key-by-key move stay right through restarts and failovers. */
class OpenSlotsTest {
    private static final int SLOT = 7;

    @AutoClose
    private final Rig rig = new Rig();

    private final CheckedCluster cluster = new CheckedCluster(rig, 3, 0);
    private final RigNode source = cluster.node(0);
    private final RigNode target = cluster.node(1);

    private final RigNode targetsReplica = cluster.addSyncedReplica(target);

    @BeforeEach
    void openTheMove() {
        SetSlot.open(SLOT, source, target);
    }

    @Test
    void aMoveFollowsAFailoverOfTheOtherSide() {
        target.crash();
        cluster.settle();
        assertMigratesTo(targetsReplica);
    }

    @Test
    void aReplicaThatJoinedTheSourceLaterKnowsOfTheMoveWhenItIsPromoted() {
        RigNode newcomer = cluster.addSyncedReplica(source);
        newcomer.client().run("CLUSTER FAILOVER");
        cluster.await(() -> isPrimary(newcomer));
        assertThat(newcomer.client().text("CLUSTER NODES")).contains("[" + SLOT + "->-" + idOf(target) + "]");
    }

    @Test
    void aMoveSurvivesARestart() {
        targetsReplica.crash();
        rig.advance(TIMEOUT_MS);
        target.restart();
        assertImportsFromTheSource();
    }

    @Test
    void bothEndsKeepTheirMarksThroughAFailoverAndBack() {
        for (RigNode replica : List.of(cluster.addSyncedReplica(source), source, targetsReplica, target)) {
            replica.client().run("CLUSTER FAILOVER");
            cluster.await(() -> isPrimary(replica));
            cluster.converge();
            rig.advance(2 * TIMEOUT_MS);
        }
        assertMigratesTo(target);
        assertImportsFromTheSource();
    }

    @Test
    void aPrimaryThatWasAwayWhileItsSuccessorFinishedTheMoveKeepsNoMark() {
        cluster.cutOff(target);
        cluster.await(() -> isPrimary(targetsReplica));
        SetSlot.take(targetsReplica, SLOT, source);
        rig.heal();
        cluster.settle();
        assertThat(topology(target).slots().importing().slots()).isEmpty();
    }

    @Test
    void aMoveFollowsAFailoverToANodeThatJoinedWhileThisOneWasDown() {
        source.crash();
        RigNode newcomer = cluster.addReplica(target);
        rig.advance(TIMEOUT_MS);
        newcomer.client().run("CLUSTER FAILOVER TAKEOVER");
        cluster.await(() -> isReplicaOf(target, newcomer));
        target.crash();
        source.start();
        cluster.settle();
        assertMigratesTo(newcomer);
    }

    private void assertMigratesTo(RigNode node) {
        assertThat(source.client().text("CLUSTER NODES")).contains("[" + SLOT + "->-" + idOf(node) + "]");
    }

    private void assertImportsFromTheSource() {
        assertThat(target.client().text("CLUSTER NODES")).contains("[" + SLOT + "-<-" + idOf(source) + "]");
    }
}
