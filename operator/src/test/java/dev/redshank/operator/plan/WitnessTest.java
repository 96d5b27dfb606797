package dev.redshank.operator.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.operator.model.Simulation;
import dev.redshank.operator.topology.Seat;
import dev.redshank.operator.topology.Vitals;
import java.util.List;
import org.junit.jupiter.api.Test;

class WitnessTest {
    private static final long LEASE_SECONDS = Vitals.Lease.LENGTH_MS / 1000;

    private final Simulation simulation = Simulation.running(1, 1, true);
    private final Seat primary = simulation.primary(0);
    private final Seat replica = simulation.replica(0);
    private final Witness witness = new Witness();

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

    private List<Seat> holdersAt(long seconds) {
        return witness.leaseholders(simulation.topology(), seconds * 1000).stream()
                .map(node -> node.pod().seat())
                .toList();
    }
}
