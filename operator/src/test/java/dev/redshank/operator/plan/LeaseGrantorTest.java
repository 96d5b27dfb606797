package dev.redshank.operator.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.common.lease.LeaseTimings;
import dev.redshank.operator.model.Simulation;
import dev.redshank.operator.topology.PodIndex;
import java.util.List;
import org.junit.jupiter.api.Test;

class LeaseGrantorTest {
    private static final long LEASE_SECONDS = LeaseTimings.GRANTED_MS / 1000;

    private final Simulation simulation = Simulation.running(1, 1, true);
    private final PodIndex primary = simulation.primary(0);
    private final PodIndex replica = simulation.replica(0);
    private final LeaseGrantor grantor = new LeaseGrantor();

    @Test
    void aPrimaryKeepsItsLeaseWhenItsReplicaIsOutOfReach() {
        assertThat(holdersAt(0)).containsExactly(primary);
        simulation.cluster().loseHost(replica.ordinal());
        assertThat(holdersAt(1)).containsExactly(primary);
    }

    @Test
    void theSuccessorOfAStoppedPrimaryHasOneAtOnce() {
        assertThat(holdersAt(0)).containsExactly(primary);
        simulation.cluster().crash(primary);
        simulation.cluster().jam(primary);
        simulation.runUntilQuiet();
        assertThat(holdersAt(1)).containsExactly(replica);
    }

    @Test
    void theSuccessorOfOneThatMayStillRunWaitsUntilItsLeaseIsOver() {
        assertThat(holdersAt(0)).containsExactly(primary);
        simulation.cluster().loseHost(primary.ordinal());
        simulation.runUntilQuiet();
        assertThat(simulation.primary(0)).isEqualTo(replica);

        assertThat(holdersAt(1)).isEmpty();
        assertThat(holdersAt(1 + LEASE_SECONDS)).isEmpty();
        assertThat(holdersAt(2 + LEASE_SECONDS)).containsExactly(replica);
    }

    @Test
    void aPrimaryThatOnlyTheOperatorCannotReachIsLeftAlone() {
        simulation.cluster().cutOff(primary);
        assertThat(Steps.actions(simulation.run(60))).isEmpty();
        assertThat(holdersAt(60)).isEmpty();
    }

    private List<PodIndex> holdersAt(long seconds) {
        return grantor.leaseHolders(simulation.topology(), seconds * 1000).stream()
                .map(node -> node.pod().index())
                .toList();
    }
}
