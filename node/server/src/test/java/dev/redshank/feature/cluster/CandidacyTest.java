package dev.redshank.feature.cluster;

import static dev.redshank.rig.CheckedCluster.TIMEOUT_MS;
import static dev.redshank.rig.CheckedCluster.configure;
import static dev.redshank.rig.ClusterViews.idOf;
import static dev.redshank.rig.ClusterViews.isPrimary;
import static dev.redshank.rig.ClusterViews.isReplicaOf;
import static dev.redshank.rig.ClusterViews.viewOf;
import static dev.redshank.rig.SlotKeys.keyOf;
import static dev.redshank.rig.SlotKeys.keysIn;
import static dev.redshank.rig.SlotKeys.put;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.CheckedCluster;
import dev.redshank.rig.NetworkFaults.Traffic;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which replica may replace a failed primary. */
class CandidacyTest {
    @AutoClose
    private final Rig rig = new Rig();

    private final CheckedCluster cluster = new CheckedCluster(rig, 3, 0);
    private final RigNode primary = cluster.node(0);
    private final RigNode replica = cluster.addSyncedReplica(primary);

    @Test
    void aDeposedPrimaryIsNotElectedBeforeItHasItsSuccessorsData() {
        put(primary, keyOf(0), 1);
        cluster.stallSync(primary);
        Runnable reconnect = cluster.cutOff(primary);
        cluster.await(() -> isPrimary(replica));
        reconnect.run();
        cluster.await(() -> isReplicaOf(primary, replica));

        replica.freeze(true);

        assertIsNotElected(primary, replica);
    }

    @Test
    void aReplicaInTheMiddleOfAFullSyncIsNotElected() {
        put(primary, keyOf(0), 1);
        Runnable resume = cluster.stallSync(replica);
        rig.faults().resetLinks(primary, replica);
        primary.client().run("CONFIG SET repl-backlog-size 16kb rdbcompression no");
        primary.client().call(List.of("SET", keyOf(0), "v".repeat(300_000)));
        rig.advance(200);
        rig.faults().block((_, _, kind, bytes) -> kind == Traffic.REPLICATION && bytes > 10_000);
        resume.run();

        // The replica keeps the rig's thread while it waits for the rest of the snapshot.
        rig.after(500, () -> {
            assertThat(replica.process().replication().guard().awaitsFullSync()).isTrue();
            rig.faults().resetLinks(primary, replica);
            primary.crash();
        });

        assertIsNotElected(replica, primary);
        assertThat(keysIn(replica, 0)).hasSize(1);
    }

    @Test
    void aReplicaThatRestartsWithAnotherShardsFileIsNotElected() {
        RigNode other = cluster.node(1);
        put(primary, keyOf(0), 1);
        replica.client().run("SAVE");
        String file = replica.read("dump.rdb");
        replica.client().run("CLUSTER REPLICATE " + idOf(other));
        cluster.settle();
        replica.crash();
        other.crash();

        // The age of its data would keep the replica from standing too.
        replica.write("dump.rdb", file).start("--cluster-replica-validity-factor", "0");

        assertIsNotElected(replica, other);
    }

    @Test
    void aReplicaThatNeverSyncedIsNotElected() {
        RigNode other = cluster.node(1);
        configure(replica, "cluster-replica-validity-factor 0");
        cluster.stallSync(replica);
        replica.client().run("CLUSTER REPLICATE " + idOf(other));
        rig.advance(TIMEOUT_MS);

        other.crash();

        assertIsNotElected(replica, other);
    }

    @Test
    void aReplicaWithOldDataOrToldNotToIsPromotedOnlyByForce() {
        replica.client().run("CONFIG SET cluster-replica-validity-factor 1 repl-ping-replica-period 1");
        cluster.stallSync(replica);
        rig.advance(2 * TIMEOUT_MS);
        primary.crash();
        assertIsNotElected(replica, primary);

        replica.client().run("CONFIG SET cluster-replica-no-failover yes cluster-replica-validity-factor 0");
        assertIsNotElected(replica, primary);

        replica.client().run("CLUSTER FAILOVER FORCE");
        cluster.converge();
        assertThat(isPrimary(replica)).isTrue();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theMostAdvancedReplicaWins(boolean firstLags) {
        RigNode second = cluster.addSyncedReplica(primary);
        RigNode lagging = firstLags ? replica : second;
        RigNode best = firstLags ? second : replica;
        cluster.stallSync(lagging);
        put(primary, keyOf(0), 1);

        primary.crash();

        cluster.await(() -> isReplicaOf(lagging, best));
        assertThat(cluster.invariants().elections()).isOne();
    }

    private void assertIsNotElected(RigNode candidate, RigNode failed) {
        rig.advance(5 * TIMEOUT_MS);
        assertThat(viewOf(candidate, failed).isFailed()).isTrue();
        assertThat(isPrimary(candidate)).isFalse();
    }
}
