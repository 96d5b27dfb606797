package dev.redshank.feature.cluster;

import static dev.redshank.rig.CheckedCluster.TIMEOUT_MS;
import static dev.redshank.rig.ClusterViews.isOk;
import static dev.redshank.rig.ClusterViews.isPrimary;
import static dev.redshank.rig.ClusterViews.isReplicaOf;
import static dev.redshank.rig.SlotKeys.keyOf;
import static dev.redshank.rig.SlotKeys.keysIn;
import static dev.redshank.rig.SlotKeys.put;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.CheckedCluster;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** A primary that restarts serves only once it knows that no replica has more than it does. */
class RestartedPrimaryTest {
    @AutoClose
    private final Rig rig = new Rig();

    private CheckedCluster cluster;
    private RigNode primary;
    private RigNode replica;

    @Test
    void oneThatRestartsEmptyGivesWayToItsReplica() {
        start(3, "cluster-fast-failover no");
        put(primary, keyOf(5), 1);
        primary.restart();
        cluster.converge();
        assertThat(isReplicaOf(primary, replica)).isTrue();
        assertThat(keysIn(primary, 5)).hasSize(1);
    }

    @Test
    void theOnlyPrimaryGivesWayTooEvenAfterALongAbsence() {
        start(1, "cluster-replica-validity-factor 1", "repl-ping-replica-period 1");
        put(primary, "k", 1);
        primary.crash();
        rig.advance(5 * TIMEOUT_MS);
        cluster.startElsewhere(primary);
        cluster.converge();
        assertThat(isPrimary(replica)).isTrue();
        assertThat(replica.call("GET k")).isEqualTo("v");
    }

    @Test
    void itServesAgainWhenItsReplicaIsGone() {
        start(3);
        replica.crash();
        primary.restart();
        assertThat(cluster.await(() -> isOk(primary))).isBetween(TIMEOUT_MS, 2 * TIMEOUT_MS);
    }

    @Test
    void anEmptyOneGivesWayToAFormerPrimaryThatAnswersLateAndHasNeverFollowedIt() {
        start(3);
        put(primary, keyOf(5), 1);
        cluster.stallSync(primary);
        replica.client().run("CLUSTER FAILOVER TAKEOVER");
        cluster.await(() -> isReplicaOf(primary, replica));
        rig.advance(100);
        primary.freeze(true);
        replica.restart();
        cluster.await(() -> isOk(replica));

        rig.heal();
        primary.freeze(false);
        cluster.converge();

        assertThat(primary.call("GET " + keyOf(5))).isEqualTo("v");
    }

    @Test
    void itWaitsLongerButNotForEverForAReplicaThatIsLoading() {
        start(3);
        for (int i = 0; i < 25; i++) {
            put(primary, keyOf(5) + i, 1);
        }
        replica.client().run("SAVE");
        replica.crash();
        primary.restart();

        List<Boolean> serves = new ArrayList<>();
        rig.after(10 * TIMEOUT_MS, () -> serves.add(isOk(primary)));
        rig.after(22 * TIMEOUT_MS, () -> serves.add(isOk(primary)));
        replica.start("--key-load-delay", Long.toString(TIMEOUT_MS * 1000));

        assertThat(serves).containsExactly(false, true);
    }

    @Test
    void itDoesNotCountItsOwnStallAsWaiting() {
        start(1);
        put(primary, "k", 1);
        replica.freeze(true);
        primary.restart().freeze(true);
        rig.advance(2 * TIMEOUT_MS);
        primary.freeze(false);
        rig.advance(TIMEOUT_MS / 4);

        assertThat(primary.process().cluster().isRecovering()).isTrue();
        replica.freeze(false);
        cluster.await(() -> isPrimary(replica));
    }

    private void start(int shards, String... directives) {
        cluster = new CheckedCluster(rig, shards, 0, directives);
        primary = cluster.node(0);
        replica = cluster.addSyncedReplica(primary);
    }
}
