package dev.redshank.cluster.sim;

import static dev.redshank.cluster.sim.Simulation.TIMEOUT_MS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.failover.ManualFailover;
import dev.redshank.cluster.protocol.ClusterAdmin;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A cluster of one shard, with the test as its witness. */
class LeaseTest {
    private static final long LEASE_MS = 15_000;

    /** The longest lease that an election may give. The operator and docs/cluster.md rely on this figure. */
    private static final long WITNESSES_COUNT_ON_MS = 4000;

    private final Simulation sim = Simulation.cluster(1, 1, 1);
    private final SimNode primary = sim.node(0);
    private final SimNode replica = sim.node(1);

    @BeforeEach
    void requireALease() {
        sim.nodes.forEach(node -> node.settings.leaseMs = LEASE_MS);
    }

    @Test
    void aWholeShardNeedsNoWitness() {
        assertServesThroughout(primary, 3 * LEASE_MS);
    }

    @Test
    void aPrimaryThatHasLostItsReplicaServesOnlyWhileTheWitnessSaysSo() {
        replica.kill();
        assertThat(sim.runUntil(() -> !primary.isOk())).isBetween(LEASE_MS - TIMEOUT_MS, LEASE_MS);
        grant(primary, now() - LEASE_MS);
        assertThat(primary.isOk()).as("after a grant that was held up").isFalse();

        grant(primary, now());
        assertServesThroughout(primary, LEASE_MS - 100);
        sim.run(100);
        assertThat(primary.isOk()).isFalse();
    }

    @Test
    void anIsolatedPrimaryStopsBeforeItsSuccessorCanBegin() {
        sim.network.isolate(primary);
        sim.run(2 * TIMEOUT_MS);
        replica.admin(admin -> admin.failover(ManualFailover.Mode.TAKEOVER));
        assertThat(replica.isOk()).isFalse();

        sim.run(LEASE_MS);
        assertThat(primary.isOk() || replica.isOk()).isFalse();
        grant(replica, now());
        assertThat(replica.isOk()).isTrue();

        sim.network.heal();
        sim.runUntil(() -> primary.isReplicaOf(replica));
        assertServesThroughout(replica, 2 * LEASE_MS);
    }

    @Test
    void aReplacedPrimaryThatRestartsOutOfReachNeverServes() {
        primary.kill();
        sim.run(100);
        replica.admin(admin -> admin.failover(ManualFailover.Mode.TAKEOVER));
        grant(replica, now());
        sim.network.isolate(primary);
        primary.start();
        for (long waited = 0; waited < 2 * LEASE_MS; waited += 100) {
            assertThat(primary.isOk()).isFalse();
            sim.run(100);
        }
    }

    @Test
    void aGrantIsRefusedWhileTheOldPrimaryIsConnected() {
        replica.admin(admin -> admin.failover(ManualFailover.Mode.TAKEOVER));
        assertThatThrownBy(() -> grant(replica, now())).hasMessageContaining("still connected");
        assertThatThrownBy(() -> grant(primary, now() + 1)).hasMessageContaining("ahead");
    }

    @Test
    void aHandoverLeavesNoGapThoughTheOldPrimaryThenStops() {
        primary.admin(ClusterAdmin::handOver);
        sim.runUntil(replica::isPrimary);
        assertServesThroughout(replica, 100);
        primary.kill();
        assertServesThroughout(replica, LEASE_MS - 1000);
    }

    @Test
    void aWinnerStopsBeforeAPrimaryThatNeverHeardOfItResumes() {
        boolean[] voted = {false};
        sim.network.drop((_, _, message) -> {
            boolean drop = voted[0];
            voted[0] |= message.body() == Body.Signal.VOTE;
            return drop;
        });
        primary.admin(ClusterAdmin::handOver);
        sim.runUntil(replica::isPrimary);
        assertThat(sim.runUntil(() -> !replica.isOk())).isLessThanOrEqualTo(WITNESSES_COUNT_ON_MS);
        assertThat(primary.isPrimary()).isTrue();
    }

    private void assertServesThroughout(SimNode node, long durationMs) {
        for (long waited = 0; waited < durationMs; waited += 20) {
            assertThat(node.isOk()).as("after %d ms", waited).isTrue();
            sim.run(20);
        }
    }

    private void grant(SimNode node, long fromMs) {
        node.admin(admin -> admin.grantLease(fromMs));
    }

    private long now() {
        return sim.scheduler.nowMs();
    }
}
