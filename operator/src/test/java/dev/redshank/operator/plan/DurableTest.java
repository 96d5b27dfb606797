package dev.redshank.operator.plan;

import static dev.redshank.operator.plan.Steps.only;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.operator.model.Simulation;
import dev.redshank.operator.topology.PodIndex;
import dev.redshank.operator.topology.WorkerNode;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The model fails a test that stops a replica which its shard's writes depend on. */
class DurableTest {
    @ParameterizedTest
    @CsvSource({"1, 1, 6", "2, 2, 6", "2, 1, 0"})
    void aRollBorrowsAPodOnlyWhereNoneIsSpare(int replicas, int syncReplicas, int resizes) {
        Simulation simulation = Simulation.running(3, replicas, true).durable(syncReplicas);
        simulation.cluster().changeTemplate(true);
        List<Step> steps = simulation.converge();

        assertThat(only(Step.Resize.class, steps)).hasSize(resizes);
        assertThat(only(Step.Restart.class, steps)).hasSize(3 * (1 + replicas));
        simulation.assertEveryKeyIsServed();
    }

    @Test
    void aDrainBorrowsOneForAReplicaToo() {
        Simulation simulation = Simulation.running(1, 1, true).durable(1);
        PodIndex replica = simulation.replica(0);
        simulation.cluster().hosts().set(replica.ordinal(), WorkerNode.State.DRAINING);
        simulation.converge();
        assertThat(simulation.cluster().podIndexes()).hasSize(3);

        simulation.cluster().evict(replica);
        simulation.converge();
        assertThat(simulation.cluster().podIndexes()).hasSize(2);
    }

    @Test
    void aTakeoverComesWithItsProof() {
        Simulation simulation = Simulation.running(1, 2, true).durable(1);
        simulation.cluster().loseVolume(simulation.primary(0));

        assertThat(only(Step.Promote.class, simulation.converge()))
                .extracting(Step.Promote::how)
                .containsExactly(Step.Promotion.SAFE_TAKEOVER);
    }

    @Test
    void withoutProofOnlyAPersonMayGiveWritesUp() {
        Simulation simulation = Simulation.running(1, 2, true).durable(1);
        PodIndex primary = simulation.primary(0);
        simulation.cluster().loseVolume(simulation.replica(0));
        simulation.cluster().loseVolume(primary);

        List<Step> steps = simulation.runUntilQuiet();
        assertThat(only(Step.Promote.class, steps)).isEmpty();
        assertThat(steps.getLast().reason()).isEqualTo("WritesUnproven");

        simulation.operator().acceptDataLoss();
        simulation.converge();
        simulation.assertEveryKeyIsServed();
    }

    @Test
    void aLostMemberIsForgottenThoughAnotherShardHasAPodDown() {
        Simulation simulation = Simulation.running(3, 1, true).durable(1);
        PodIndex other = simulation.replica(1);
        simulation.cluster().loseVolume(simulation.replica(0));
        simulation.cluster().crash(other);
        simulation.cluster().jam(other);

        assertThat(only(Step.Forget.class, simulation.runUntilQuiet())).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource({"0", "1"})
    void aRecordedMoveWaitsWhileEitherShardRefusesWrites(int shard) {
        Simulation simulation = Simulation.running(2, 1, true).durable(1);
        PodIndex replica = simulation.replica(shard);
        simulation.operator().edit(1, 1);
        simulation.runUntil(Step.MigrateSlots.class::isInstance);
        simulation.cluster().crash(replica);
        simulation.cluster().jam(replica);

        assertThat(only(Step.MigrateSlots.class, simulation.runUntilQuiet())).isEmpty();
    }

    @Test
    void theModeWaitsForTheReplicasThatItNeeds() {
        Simulation simulation = Simulation.running(3, 1, true).durable(1);
        assertThat(simulation.topology().quorums().syncReplicasToSet(0)).isOne();

        simulation.cluster().crash(simulation.replica(2));
        assertThat(simulation.topology().quorums().syncReplicasToSet(0)).isZero();
        assertThat(simulation.topology().quorums().syncReplicasToSet(1)).isOne();
    }
}
