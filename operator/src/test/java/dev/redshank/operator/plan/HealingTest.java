package dev.redshank.operator.plan;

import static dev.redshank.operator.plan.Steps.actions;
import static dev.redshank.operator.plan.Steps.only;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.operator.model.ModelCluster;
import dev.redshank.operator.model.Simulation;
import dev.redshank.operator.topology.PodIndex;
import dev.redshank.operator.topology.WorkerNode;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HealingTest {
    private final Simulation simulation = Simulation.running(3, 1, true);
    private final ModelCluster cluster = simulation.cluster();

    private List<PodIndex> stopTwoPrimaries() {
        List<PodIndex> podIndexes = List.of(simulation.primary(0), simulation.primary(1));
        podIndexes.forEach(cluster::jam);
        podIndexes.forEach(cluster::crash);
        return podIndexes;
    }

    @Test
    void afterMostPrimariesStopItTakesOverOnlyUnderThePolicy() {
        List<PodIndex> stopped = stopTwoPrimaries();
        List<Step> waiting = simulation.run(50);
        assertThat(actions(waiting)).isEmpty();
        assertThat(waiting.getLast().reason()).isEqualTo("QuorumLost");

        // By now the second replica is too stale to stand by itself.
        simulation.operator().allowTakeover(true);
        assertThat(only(Step.Promote.class, simulation.runUntilQuiet()))
                .extracting(Step.Promote::how)
                .containsExactly(Step.Promotion.TAKEOVER, Step.Promotion.FORCE);
        cluster.repair();
        simulation.runUntil(_ -> simulation.topology().healthProblem().isEmpty());
        assertThat(List.of(simulation.replica(0), simulation.replica(1))).isEqualTo(stopped);
        simulation.assertEveryKeyIsServed();
    }

    @Test
    void thePolicyTakesNothingFromPrimariesThatOnlyTheOperatorCannotReach() {
        simulation.operator().allowTakeover(true);
        List.of(simulation.primary(0), simulation.primary(1)).forEach(cluster::cutOff);
        assertThat(actions(simulation.run(50))).isEmpty();
    }

    @Test
    void thePolicyDoesNotBelieveWhatIsSaidOfPodsOnAWorkerThatDoesNotReport() {
        simulation.operator().allowTakeover(true);
        for (PodIndex index : stopTwoPrimaries()) {
            cluster.hosts().place(index, 2);
        }
        cluster.hosts().set(2, WorkerNode.State.LOST);
        List<Step> steps = simulation.run(50);
        assertThat(actions(steps)).isEmpty();
        assertThat(steps.getLast().message()).contains("host2, which does not report");
    }

    @Test
    void aPrimaryIsForgottenOnlyAfterItsSuccessorWasElectedHoweverSlowlyNodesAct() {
        Random random = new Random(7);
        for (int round = 0; round < 50; round++) {
            int shard = round % 3;
            cluster.loseVolume(simulation.primary(shard));
            int forgotten = 0;
            Step step;
            do {
                cluster.tick(() -> random.nextInt(5) == 0);
                step = simulation.operator().plan(cluster.observe());
                if (step instanceof Step.Forget) {
                    assertThat(simulation.topology().owner(shard))
                            .as("the successor in round %d", round)
                            .isPresent();
                    forgotten++;
                }
                cluster.perform(step, ModelCluster.MOVE_STAGES);
            } while (!(step instanceof Step.Done));
            assertThat(forgotten).isPositive();
            simulation.assertEveryKeyIsServed();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aPodWithDamagedFilesIsRebuiltFromItsPeer(boolean primary) {
        PodIndex index = primary ? simulation.primary(1) : simulation.replica(1);
        cluster.damage(index);
        assertThat(only(Step.Rebuild.class, simulation.converge()))
                .extracting(step -> step.pod().index())
                .containsExactly(index);
        simulation.assertEveryKeyIsServed();
    }

    @Test
    void damagedFilesThatMayBeTheNewestCopyWaitForConsent() {
        PodIndex replica = simulation.replica(1);
        cluster.damage(simulation.primary(1));
        cluster.crash(replica);
        List<Step> steps = simulation.runUntilQuiet();
        assertThat(actions(steps)).isEmpty();
        assertThat(steps.getLast().reason()).isEqualTo("DamagedFiles");
        simulation.operator().acceptDataLoss();
        simulation.converge();
        simulation.assertEveryKeyIsServed();
    }

    @Test
    void aDeadWorkerHoldsUpTheUpdateOfItsOwnShardsOnly() {
        cluster.loseHost(0);
        cluster.changeTemplate(true);
        List<Step> steps = simulation.runUntilQuiet();
        assertThat(only(Step.Restart.class, steps))
                .hasSize(2)
                .allMatch(restart -> restart.pod().shard() == 1);
        assertThat(steps.getLast().message()).startsWith("pod-0-0 is on worker host0");
    }

    @Test
    void scaleInWaitsForADepartingShardThatIsDown() {
        for (int shard = 0; shard < 3; shard++) {
            simulation.failOver(shard);
        }
        cluster.podIndexes().stream().filter(index -> index.shard() == 2).forEach(index -> {
            cluster.jam(index);
            cluster.crash(index);
        });
        simulation.operator().edit(2, 0);
        assertThat(actions(simulation.runUntilQuiet())).isEmpty();
        cluster.repair();
        simulation.converge();
        simulation.assertEveryKeyIsServed();
    }

    @Test
    void aRetainedVolumeOutlivesItsPodUntilItsSeatIsNeededAgain() {
        simulation.operator().retainVolumes(true);
        simulation.operator().edit(2, 1);
        assertThat(only(Step.DeleteVolume.class, simulation.converge())).isEmpty();
        assertThat(cluster.observe().inventory().retiredVolumes()).containsOnly(new PodIndex(2, 0), new PodIndex(2, 1));
        assertThat(cluster.observe().nodes())
                .allMatch(node -> node.view().peers().size() == 3);
        simulation.operator().edit(3, 0);
        assertThat(only(Step.DeleteVolume.class, simulation.converge()))
                .containsExactly(new Step.DeleteVolume(new PodIndex(2, 0)));
        simulation.assertEveryKeyIsServed();
    }

    @Test
    void aSmallerClusterThatInheritsVolumesTakesOverAllTheirSlots() {
        simulation.failOver(0);
        cluster.deleteAllButVolumes();
        simulation.operator().clearStatus();
        simulation.operator().edit(1, 0);
        simulation.converge();
        assertThat(cluster.podIndexes()).hasSize(1);
        simulation.assertEveryKeyIsServed();
    }

    @Test
    void ofTwoShardsOneIsTakenOverOnceItsWorkerIsLostButNotWhileItOnlyHidesFromTheOperator() {
        Simulation two = Simulation.running(2, 1, true);
        PodIndex primary = two.primary(0);
        two.cluster().podIndexes().forEach(index -> two.cluster().hosts().place(index, index.equals(primary) ? 2 : 1));
        two.cluster().hosts().set(2, WorkerNode.State.LOST);
        two.cluster().hide(primary);
        assertThat(only(Step.Promote.class, two.run(50))).isEmpty();

        two.cluster().loseHost(2);

        assertThat(only(Step.Promote.class, two.run(50)))
                .extracting(Step.Promote::how)
                .containsExactly(Step.Promotion.TAKEOVER);
        assertThat(two.topology().hasFullCoverage()).isTrue();
    }
}
