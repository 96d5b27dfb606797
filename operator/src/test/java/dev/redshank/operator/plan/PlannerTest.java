package dev.redshank.operator.plan;

import static dev.redshank.operator.plan.Steps.actions;
import static dev.redshank.operator.plan.Steps.only;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.api.RedisClusterStatus.Shard;
import dev.redshank.common.slots.SlotSet;
import dev.redshank.operator.model.ModelCluster;
import dev.redshank.operator.model.Simulation;
import dev.redshank.operator.topology.PodIndex;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PlannerTest {
    private final Simulation simulation = Simulation.running(3, 1, true);
    private final ModelCluster cluster = simulation.cluster();

    @Test
    void aNewClusterGetsOneRangePerShardAndPrimariesOnDifferentHosts() {
        Simulation wide = Simulation.running(3, 2, true);
        assertThat(wide.operator().status().shards())
                .extracting(Shard::slots)
                .containsExactly("0-5461", "5462-10922", "10923-16383");
        assertThat(wide.topology().owners())
                .extracting(owner -> owner.pod().host())
                .doesNotHaveDuplicates();
    }

    @ParameterizedTest
    @CsvSource({"3, 5, 6552", "5, 2, 9830", "1, 2, 8192", "4, 1, 12288"})
    void scalingMovesTheFewestSlots(int from, int to, int fewest) {
        Simulation scaled = Simulation.running(from, 1, true);
        scaled.operator().edit(to, 1);
        int moved = only(Step.MigrateSlots.class, scaled.converge()).stream()
                .mapToInt(move -> move.slots().size())
                .sum();
        // Either of the receivers may be the one that gets a slot more.
        assertThat(moved).isBetween(fewest, fewest + 1);
        scaled.assertEveryKeyIsServed();
    }

    @ParameterizedTest
    @CsvSource({"40, Reconciled", "70, NotEnoughMemory"})
    void halvingTheShardsSpreadsTheDataEvenlyOrNotAtAll(int percentFull, String outcome) {
        Simulation six = Simulation.running(6, 1, true);
        long limit = 2L * SlotSet.SLOT_COUNT / 6 * 100 / percentFull;
        six.cluster().limitMemory(limit);
        six.operator().edit(3, 1);
        List<Step> steps = six.runUntil(step -> {
            assertThat(six.topology().nodes()).allMatch(node -> node.info().usedBytes() <= Math.min(limit, 2 * 5462));
            return step instanceof Step.Done || step instanceof Step.Blocked;
        });
        assertThat(steps.getLast().reason()).isEqualTo(outcome);
        assertThat(actions(steps).isEmpty()).isEqualTo(outcome.equals("NotEnoughMemory"));
    }

    @Test
    void shardsThatNeverStartedCanBeTakenBack() {
        cluster.jam(new PodIndex(3, 0));
        simulation.operator().edit(4, 1);
        assertThat(only(Step.MigrateSlots.class, simulation.runUntilQuiet())).isEmpty();
        simulation.operator().edit(3, 1);
        assertThat(only(Step.RemoveShard.class, simulation.converge())).containsExactly(new Step.RemoveShard(3));
    }

    @Test
    void aClusterThatWasTooBigToStartCanShrink() {
        Simulation fresh = Simulation.empty(true);
        fresh.cluster().jam(new PodIndex(0, 1));
        fresh.cluster().jam(new PodIndex(1, 0));
        fresh.operator().edit(2, 1);
        assertThat(fresh.runUntilQuiet().getLast()).isInstanceOf(Step.Wait.class);
        fresh.operator().edit(1, 0);
        fresh.converge();
        assertThat(fresh.topology().hasFullCoverage()).isTrue();
    }

    @Test
    void anUpdateGoesReplicaThenHandoverThenOldPrimary() {
        Simulation single = Simulation.running(1, 1, true);
        single.cluster().changeTemplate(true);
        assertThat(actions(single.converge()))
                .containsExactly(
                        "Replacing pod-0-1 with an up-to-date pod",
                        "Handing shard 0 over to pod-0-1",
                        "Replacing pod-0-0 with an up-to-date pod");
    }

    @Test
    void anUpdateWithoutReplicasOrVolumesKeepsEveryKey() {
        Simulation bare = Simulation.running(3, 0, false);
        bare.cluster().changeTemplate(true);
        assertThat(only(Step.Restart.class, bare.converge())).hasSize(3);
        bare.assertEveryKeyIsServed();
    }

    @Test
    void aBrokenTemplateStopsAtOnePodAndIsRepairedByTheNextEdit() {
        cluster.changeTemplate(false);
        assertThat(actions(simulation.runUntilQuiet())).hasSize(1);
        assertThat(simulation.topology().hasFullCoverage()).isTrue();
        cluster.changeTemplate(true);
        simulation.converge();
        simulation.assertEveryKeyIsServed();
    }

    @Test
    void aFullRestartOnNewAddressesNeedsOnlyIntroductionsEvenWithoutStatus() {
        List<Shard> before = simulation.operator().status().shards();
        cluster.podIndexes().forEach(cluster::deletePod);
        simulation.operator().clearStatus();
        assertThat(simulation.converge()).allMatch(step -> step instanceof Step.Meet || step instanceof Step.Idle);
        assertThat(simulation.operator().status().shards()).isEqualTo(before);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void aPrimaryThatLosesItsVolumeReturnsAsAReplica(int shards) {
        Simulation small = Simulation.running(shards, 1, true);
        PodIndex primary = small.primary(0);
        small.cluster().loseVolume(primary);
        assertThat(only(Step.Forget.class, small.converge())).hasSize(1);
        assertThat(small.replica(0)).isEqualTo(primary);
        small.assertEveryKeyIsServed();
    }

    @Test
    void twoShardsCannotElectSoAStoppedPrimaryIsTakenOverFrom() {
        Simulation two = Simulation.running(2, 1, true);
        PodIndex primary = two.primary(0);
        two.cluster().jam(primary);
        two.cluster().crash(primary);
        assertThat(only(Step.Promote.class, two.runUntilQuiet()))
                .extracting(Step.Promote::how)
                .containsExactly(Step.Promotion.TAKEOVER);
    }

    @Test
    void aPrimaryThatOnlyTheOperatorCannotReachIsLeftAlone() {
        Simulation two = Simulation.running(2, 1, true);
        two.cluster().cutOff(two.primary(0));
        assertThat(actions(two.runUntilQuiet())).isEmpty();
    }

    @Test
    void aReplicaThatRestartedAloneDoesNotReplaceItsSlowerPrimary() {
        Simulation two = Simulation.running(2, 1, true);
        two.cluster().jam(two.primary(0));
        two.cluster().podIndexes().forEach(two.cluster()::deletePod);
        assertThat(only(Step.Promote.class, two.runUntilQuiet())).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void slotsWhoseOnlyCopyIsGoneWaitForConsent(int shards) {
        Simulation bare = Simulation.running(shards, 0, true);
        bare.cluster().loseVolume(bare.primary(0));
        assertThat(bare.runUntilQuiet().getLast().reason()).isEqualTo("DataLost");
        assertThat(bare.topology().hasFullCoverage()).isFalse();
        bare.operator().acceptDataLoss();
        bare.converge();
        assertThat(bare.cluster().slotsWithMisplacedKeys().size()).isEqualTo(Math.ceilDiv(SlotSet.SLOT_COUNT, shards));
    }

    @Test
    void aMoveIsFinishedAfterBothEndsFailedOverAndTheSpecWasTakenBack() {
        Step.MigrateSlots move = stopHalfwayThroughAMove();
        for (PodIndex end : List.of(move.from().pod().index(), move.to().pod().index())) {
            cluster.loseVolume(end);
            cluster.tick(() -> true);
            cluster.tick(() -> true);
        }
        assertThat(cluster.observe().nodes())
                .allMatch(node -> node.view().openSlots().isEmpty());
        simulation.operator().edit(3, 1);
        simulation.converge();
        simulation.assertEveryKeyIsServed();
    }

    @Test
    void aMoveIsFinishedFromTheNodesMarksAlone() {
        stopHalfwayThroughAMove();
        simulation.operator().clearStatus();
        simulation.operator().edit(3, 1);
        simulation.converge();
        simulation.assertEveryKeyIsServed();
    }

    private Step.MigrateSlots stopHalfwayThroughAMove() {
        simulation.operator().edit(4, 1);
        Step step = simulation
                .runUntil(next ->
                        next instanceof Step.MigrateSlots move && move.slots().size() > 1)
                .getLast();
        cluster.perform(step, ModelCluster.MOVE_STAGES / 2);
        assertThat(cluster.slotsWithMisplacedKeys().isEmpty()).isFalse();
        return (Step.MigrateSlots) step;
    }
}
