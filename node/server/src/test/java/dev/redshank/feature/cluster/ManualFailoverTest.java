package dev.redshank.feature.cluster;

import static dev.redshank.rig.CheckedCluster.TIMEOUT_MS;
import static dev.redshank.rig.ClusterViews.isPrimary;
import static dev.redshank.rig.ClusterViews.isReplicaOf;
import static dev.redshank.rig.ClusterViews.viewOf;
import static dev.redshank.rig.SlotKeys.keyOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.CheckedCluster;
import dev.redshank.rig.ErrorLine;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ManualFailoverTest {
    @AutoClose
    private final Rig rig = new Rig();

    private final CheckedCluster cluster = new CheckedCluster(rig, 3, 0);
    private final RigNode primary = cluster.node(0);
    private final RigNode replica = cluster.addSyncedReplica(primary);

    private final String key = keyOf(0);

    @Test
    void itWaitsForTheReplicaToCatchUp() {
        RigClient writer = startFailoverToALaggingReplica();
        assertThat(isPrimary(replica)).isFalse();

        rig.heal();
        cluster.await(() -> isPrimary(replica));
        assertThat(replica.call("GET " + key)).isEqualTo("before");
        assertThat(writer.receive()).isEqualTo(new ErrorLine("MOVED 0 127.0.0.1:" + replica.port()));
    }

    @Test
    void oneThatCannotFinishResumesWrites() {
        RigClient writer = startFailoverToALaggingReplica();
        assertThat(writer.receive()).isEqualTo("OK");

        rig.heal();
        rig.advance(TIMEOUT_MS);
        assertThat(isPrimary(primary)).isTrue();
    }

    @Test
    void itDoesNotCompareOffsetsOfDifferentHistories() {
        cluster.stallSync(primary);
        Runnable reconnect = cluster.cutOff(primary);
        assertThat(primary.client().call(List.of("SET", key, "v".repeat(100_000))))
                .isEqualTo("OK");
        cluster.await(() -> isPrimary(replica));
        reconnect.run();
        cluster.await(() -> isReplicaOf(primary, replica)
                && viewOf(primary, replica).contact().isConnected());

        primary.client().run("CLUSTER FAILOVER");
        rig.advance(5 * TIMEOUT_MS);

        assertThat(replica.log()).anyMatch(line -> line.startsWith("Pausing writes"));
        assertThat(isPrimary(primary)).isFalse();
    }

    @Test
    void aPrimaryThatIsShutDownStopsAsSoonAsItHasHandedOver() {
        primary.connect().send("SHUTDOWN");
        assertThat(cluster.await(() -> !primary.isRunning())).isLessThan(TIMEOUT_MS / 2);
        assertThat(isReplicaOf(primary, replica)).isTrue();
    }

    /** Returns a client whose write the pause holds. */
    private RigClient startFailoverToALaggingReplica() {
        cluster.stallSync(replica);
        primary.client().run("SET " + key + " before");
        replica.client().run("CLUSTER FAILOVER");
        rig.advance(100);
        RigClient writer = primary.connect().send("SET " + key + " during");
        assertThat(writer.isSilentFor(1000)).isTrue();
        return writer;
    }
}
