package dev.redshank.operator.plan;

import static dev.redshank.operator.plan.Steps.actions;
import static dev.redshank.operator.plan.Steps.only;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.operator.model.ModelCluster;
import dev.redshank.operator.model.OperatorLoop;
import dev.redshank.operator.model.Simulation;
import dev.redshank.operator.topology.PodIndex;
import dev.redshank.operator.topology.WorkerNode;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlacementTest {
    private final Simulation simulation = Simulation.running(3, 1, true);
    private final ModelCluster cluster = simulation.cluster();

    private List<String> zonesOfPrimaries() {
        return simulation.topology().owners().stream()
                .map(owner -> owner.pod().host().zone())
                .toList();
    }

    @Test
    void primariesSpreadAgainWhenALostZoneReturns() {
        cluster.loseHost(1);
        simulation.run(OperatorLoop.REBALANCE_DELAY + 2);
        assertThat(simulation.topology().hasFullCoverage()).isTrue();
        cluster.repair();
        simulation.converge();
        assertThat(zonesOfPrimaries()).doesNotHaveDuplicates();
    }

    @Test
    void aManualFailoverStandsForTheDelay() {
        simulation.failOver(0);
        assertThat(actions(simulation.run(OperatorLoop.REBALANCE_DELAY - 1)))
                .noneMatch(action -> action.contains("shard 0"));
        simulation.run(5);
        assertThat(zonesOfPrimaries()).doesNotHaveDuplicates();
    }

    @Test
    void manualFailoversThatKeepTheSpreadStandForGood() {
        IntStream.range(0, 3).forEach(simulation::failOver);
        assertThat(actions(simulation.run(2 * OperatorLoop.REBALANCE_DELAY))).isEmpty();
    }

    @Test
    void aChainOfHandoversIsFoundWhereNoSingleOneHelps() {
        int[][] primaryAndReplica = {{0, 1}, {0, 1}, {1, 2}};
        for (int shard = 0; shard < 3; shard++) {
            cluster.hosts().place(simulation.primary(shard), primaryAndReplica[shard][0]);
            cluster.hosts().place(simulation.replica(shard), primaryAndReplica[shard][1]);
        }
        assertThat(only(Step.Promote.class, simulation.converge()))
                .extracting(step -> step.replica().shard())
                .containsExactly(2, 0);
        assertThat(zonesOfPrimaries()).doesNotHaveDuplicates();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void aDrainFinishesAndEvictsNoPrimary(int replicas) {
        Simulation drained = Simulation.running(3, replicas, false);
        drained.cluster().hosts().set(0, WorkerNode.State.DRAINING);
        drained.converge();
        List<PodIndex> podIndexes = drained.cluster().podIndexes().stream()
                .filter(index -> drained.cluster().hosts().of(index).name().equals("host0"))
                .toList();
        assertThat(podIndexes).isNotEmpty().doesNotContain(drained.primary(0), drained.primary(1), drained.primary(2));
        podIndexes.forEach(drained.cluster()::evict);
        drained.converge();
        assertThat(drained.cluster().podIndexes()).hasSize(3 * (1 + replicas));
        drained.assertEveryKeyIsServed();
    }

    @Test
    void anUpdateHandsNothingToAPodThatClientsCannotReachYet() {
        cluster.hide(simulation.replica(0));
        cluster.changeTemplate(true);
        List<Step> steps = simulation.runUntilQuiet();
        assertThat(only(Step.Promote.class, steps)).isEmpty();
        assertThat(steps.getLast().reason()).isEqualTo("WaitingForAddress");
    }
}
