package dev.redshank.feature.cluster;

import static dev.redshank.rig.CheckedCluster.TIMEOUT_MS;
import static dev.redshank.rig.ClusterViews.isPrimary;
import static dev.redshank.rig.ClusterViews.isReplicaOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.cluster.bus.Body;
import dev.redshank.rig.CheckedCluster;
import dev.redshank.rig.ErrorLine;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigCluster;
import dev.redshank.rig.RigNode;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** A cluster of one shard, with the test as its witness. */
class LeaseTest {
    private static final long LEASE_MS = 15_000;

    /** The longest lease that an election may give. The operator and docs/cluster.md rely on this figure. */
    private static final long WITNESSES_COUNT_ON_MS = 4000;

    @AutoClose
    private final Rig rig = new Rig();

    private final CheckedCluster cluster = new CheckedCluster(rig, 1, 1, "cluster-lease " + LEASE_MS);
    private final RigNode primary = cluster.node(0);
    private final RigNode replica = cluster.node(1);

    @Test
    void aWholeShardNeedsNoWitness() {
        assertServesThroughout(primary, 3 * LEASE_MS);
    }

    @Test
    void aPrimaryThatHasLostItsReplicaServesOnlyWhileTheWitnessSaysSo() {
        replica.crash();
        assertServesThroughout(primary, LEASE_MS - TIMEOUT_MS);
        rig.advance(TIMEOUT_MS);
        assertThat(serves(primary)).isFalse();
        primary.client().run(grant(primary, -LEASE_MS));
        assertThat(serves(primary)).as("after a grant that was held up").isFalse();

        primary.client().run(grant(primary, 0));
        assertServesThroughout(primary, LEASE_MS - 100);
        rig.advance(100);
        assertThat(serves(primary)).isFalse();
    }

    @Test
    void anIsolatedPrimaryStopsBeforeItsSuccessorCanBegin() {
        cluster.cutOff(primary);
        rig.advance(2 * TIMEOUT_MS);
        replica.client().run("CLUSTER FAILOVER TAKEOVER");
        assertThat(serves(replica)).isFalse();

        rig.advance(LEASE_MS);
        assertThat(cluster.nodes()).noneMatch(LeaseTest::serves);
        replica.client().run(grant(replica, 0));
        assertThat(serves(replica)).isTrue();

        rig.heal();
        cluster.await(() -> isReplicaOf(primary, replica));
        assertServesThroughout(replica, 2 * LEASE_MS);
    }

    @Test
    void aReplacedPrimaryThatRestartsOutOfReachNeverServes() {
        primary.crash();
        rig.advance(100);
        replica.client().run("CLUSTER FAILOVER TAKEOVER");
        replica.client().run(grant(replica, 0));
        cluster.cutOff(primary);
        primary.start();
        for (long waited = 0; waited < 2 * LEASE_MS; waited += 100) {
            assertThat(serves(primary)).isFalse();
            rig.advance(100);
        }
    }

    @Test
    void aGrantIsRefusedWhileTheOldPrimaryIsConnectedOrIfItIsFromTheFuture() {
        rig.faults().drop((_, to, _) -> to.equals(primary));
        replica.client().run("CLUSTER FAILOVER TAKEOVER");
        assertThat(replica.client().error(grant(replica, 0))).contains("still connected");
        assertThat(primary.client().error(grant(primary, 5))).contains("ahead");
    }

    @Test
    void aHandoverLeavesNoGapThoughTheOldPrimaryThenStops() {
        primary.connect().send("SHUTDOWN");
        cluster.await(() -> isPrimary(replica));
        assertServesThroughout(replica, LEASE_MS - 1000);
        assertThat(primary.isRunning()).isFalse();
    }

    @Test
    void aWinnerStopsBeforeAPrimaryThatNeverHeardOfItResumes() {
        AtomicBoolean voted = new AtomicBoolean();
        rig.faults().drop((_, _, message) -> voted.getAndSet(voted.get() || message.body() == Body.Signal.VOTE));
        replica.client().run("CLUSTER FAILOVER");
        cluster.await(() -> isPrimary(replica));
        assertThat(serves(replica)).isTrue();

        RigClient writer = primary.connect().send("SET k v");
        assertThat(writer.isSilentFor(WITNESSES_COUNT_ON_MS)).isTrue();
        assertThat(serves(replica)).isFalse();
        assertThat(isPrimary(primary)).isTrue();
    }

    private void assertServesThroughout(RigNode node, long durationMs) {
        for (long endMs = rig.unixMs() + durationMs; rig.unixMs() < endMs; rig.advance(20)) {
            assertThat(serves(node))
                    .as("%d ms before the end", endMs - rig.unixMs())
                    .isTrue();
        }
    }

    private static boolean serves(RigNode node) {
        return !(node.call("GET k") instanceof ErrorLine);
    }

    /** The command that grants a lease from this far ahead of the node's clock. */
    private static String grant(RigNode node, long aheadMs) {
        return "CLUSTER LEASE " + (Long.parseLong(RigCluster.info(node, "cluster_lease_clock")) + aheadMs);
    }
}
