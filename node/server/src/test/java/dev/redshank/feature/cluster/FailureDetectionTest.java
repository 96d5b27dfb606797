package dev.redshank.feature.cluster;

import static dev.redshank.rig.CheckedCluster.TIMEOUT_MS;
import static dev.redshank.rig.CheckedCluster.configure;
import static dev.redshank.rig.ClusterViews.isOk;
import static dev.redshank.rig.ClusterViews.isPrimary;
import static dev.redshank.rig.ClusterViews.isReplicaOf;
import static dev.redshank.rig.ClusterViews.viewOf;
import static dev.redshank.rig.SlotKeys.keyOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.cluster.bus.Body;
import dev.redshank.platform.CloseCause;
import dev.redshank.rig.CheckedCluster;
import dev.redshank.rig.ErrorLine;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** How soon a primary that is lost is replaced, and how soon it stops serving. */
class FailureDetectionTest {
    @AutoClose
    private final Rig rig = new Rig();

    private final CheckedCluster cluster = new CheckedCluster(rig, 3, 0);
    private final RigNode primary = cluster.node(0);
    private final RigNode replica = cluster.addSyncedReplica(primary);

    @Test
    void aCrashedPrimaryIsReplacedWithoutWaitingForTheTimeout() {
        primary.crash();
        assertThat(cluster.await(() -> isPrimary(replica))).isLessThan(TIMEOUT_MS / 10);
        primary.start();
        cluster.converge();
        assertThat(isReplicaOf(primary, replica)).isTrue();
    }

    @Test
    void withoutFastFailoverACrashTakesTheTimeout() {
        cluster.nodes().forEach(node -> configure(node, "cluster-fast-failover no"));
        primary.crash();
        assertThat(cluster.await(() -> isPrimary(replica))).isBetween(TIMEOUT_MS, TIMEOUT_MS + 400);
    }

    @Test
    void anIsolatedPrimaryStopsServingAndComesBackAsAReplica() {
        cluster.cutOff(primary);
        assertThat(cluster.await(() -> !isOk(primary))).isLessThan(2 * TIMEOUT_MS);
        cluster.await(() -> isPrimary(replica));
        rig.heal();
        cluster.await(() -> isOk(primary));
        assertThat(isReplicaOf(primary, replica)).isTrue();
    }

    @Test
    void aPrimaryThatIsCutOffStaysStoppedOnceItSuspectsItsReplica() {
        rig.faults().reject(primary, replica, CloseCause.Kind.OTHER);
        cluster.await(() -> viewOf(primary, replica).isSuspected());

        cluster.nodes().subList(1, 3).forEach(voter -> rig.faults().reject(primary, voter, CloseCause.Kind.OTHER));

        assertThat(cluster.await(() -> !isOk(primary))).isLessThan(200);
    }

    @Test
    void aFrozenPrimaryTakesNoWriteWhenItWakes() {
        RigClient client = primary.connect().run("PING");
        primary.freeze(true);
        assertThat(cluster.await(() -> isPrimary(replica))).isLessThan(2 * TIMEOUT_MS);

        // The write must be refused even if it is read before any news of the successor.
        rig.isolate(primary);
        client.send("SET " + keyOf(0) + " v");
        rig.advance(1);
        primary.freeze(false);
        assertThat(client.receive()).isEqualTo(new ErrorLine("CLUSTERDOWN The cluster is down"));

        rig.heal();
        cluster.converge();
        assertThat(isReplicaOf(primary, replica)).isTrue();
    }

    @Test
    void aReplicaThatMissesTheFailMessageStillLearnsOfTheFailure() {
        rig.faults().drop((_, to, message) -> to.equals(replica) && message.body() instanceof Body.Fail);
        cluster.cutOff(primary);
        assertThat(cluster.await(() -> isPrimary(replica))).isLessThan(3 * TIMEOUT_MS);
    }

    @Test
    void partialCoverageServesOnlyWhenAllowed() {
        configure(cluster.node(1), "cluster-require-full-coverage no");
        replica.crash();
        primary.crash();
        cluster.await(() -> !isOk(cluster.node(2)));
        rig.advance(TIMEOUT_MS);
        assertThat(cluster.node(1).call("SET " + keyOf(6000) + " v")).isEqualTo("OK");
        assertThat(cluster.node(2).client().error("SET " + keyOf(16_000) + " v"))
                .startsWith("CLUSTERDOWN");
    }
}
