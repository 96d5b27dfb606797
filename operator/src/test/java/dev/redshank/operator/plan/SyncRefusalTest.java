package dev.redshank.operator.plan;

import static dev.redshank.operator.plan.Steps.actions;
import static dev.redshank.operator.plan.Steps.only;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.operator.model.ModelCluster;
import dev.redshank.operator.model.Simulation;
import dev.redshank.operator.topology.PodIndex;
import dev.redshank.operator.topology.ServerState;
import dev.redshank.operator.topology.SyncRefusal;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The operator never discards the data of a replica that is ahead of its primary, nor promotes one that lacks a write. */
class SyncRefusalTest {
    private static final SyncRefusal SOURCE_BEHIND = new SyncRefusal(SyncRefusal.Cause.SOURCE_BEHIND, "");
    private static final SyncRefusal APPLY_FAILED = new SyncRefusal(SyncRefusal.Cause.APPLY_FAILED, "msetex");

    private Simulation simulation = Simulation.running(3, 1, true);

    private PodIndex refuse(int shard, SyncRefusal refusal) {
        PodIndex index = simulation.replica(shard);
        simulation.cluster().refuseSync(index, refusal);
        simulation.plan();
        return index;
    }

    private void assertGoesOnOnceResolved(PodIndex index) {
        simulation.cluster().repair();
        simulation.cluster().refuseSync(index, SyncRefusal.NONE);
        simulation.converge();
        simulation.assertEveryKeyIsServed();
        assertThat(simulation.operator().status().replicasAhead()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anUpdateLeavesItsPodAloneEvenWhileItIsSilent(boolean persistent) {
        simulation = Simulation.running(3, 1, persistent);
        PodIndex index = refuse(0, SOURCE_BEHIND);
        simulation.cluster().changeTemplate(true);
        assertThat(actions(simulation.run(50))).isEmpty();
        simulation.cluster().cutOff(index);
        assertThat(actions(simulation.run(50))).isEmpty();
        assertGoesOnOnceResolved(index);
    }

    @Test
    void itDoesNotKeepAnotherIdlePodFromItsUpdate() {
        refuse(0, SOURCE_BEHIND);
        PodIndex failed = refuse(1, APPLY_FAILED);
        simulation.cluster().changeTemplate(true);
        assertThat(only(Step.Restart.class, simulation.run(50)))
                .extracting(restart -> restart.pod().index())
                .containsExactly(failed);
    }

    @Test
    void itsSeatOutlastsAScaleIn() {
        PodIndex index = refuse(0, SOURCE_BEHIND);
        simulation.operator().edit(3, 0);
        assertThat(simulation.run(50).getLast().message()).startsWith("pod-0-1 may hold writes that its primary lacks");
        assertThat(simulation.cluster().podIndexes()).contains(index);
        assertGoesOnOnceResolved(index);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 4})
    void itsShardKeepsItsSlots(int shards) {
        PodIndex index = refuse(2, SOURCE_BEHIND);
        var slots = simulation.topology().slotsOf(2);
        simulation.operator().edit(shards, 1);
        simulation.run(100);
        assertThat(simulation.topology().slotsOf(2)).isEqualTo(slots);
        assertGoesOnOnceResolved(index);
    }

    @Test
    void itsVolumeIsNotReplacedWhenItCannotStart() {
        PodIndex index = refuse(0, SOURCE_BEHIND);
        simulation.cluster().damage(index);
        assertThat(actions(simulation.run(50))).isEmpty();
        simulation.cluster().loseVolume(index);
        simulation.converge();
    }

    @Test
    void itIsNeitherAttachedNorResetNorRemovedWithItsShard() {
        PodIndex index = refuse(0, SOURCE_BEHIND);
        var topology = simulation.topology();
        ServerState primary = topology.primary(0).orElseThrow();
        ServerState ahead = topology.nodes(0).get(index.ordinal());
        assertThat(List.of(new Step.Replicate(ahead, primary), new Step.Reset(ahead), new Step.RemoveShard(0)))
                .noneMatch(step -> ReplicaAheadGuard.allow(topology, step));
        assertThat(ReplicaAheadGuard.allow(topology, new Step.RemoveShard(1))).isTrue();
    }

    @ParameterizedTest
    @EnumSource(names = {"APPLY_FAILED", "SOURCE_BEHIND"})
    void aReplicaThatFailedToApplyAWriteIsNotPromotedEvenIfLossIsAccepted(SyncRefusal.Cause cause) {
        PodIndex primary = simulation.primary(0);
        refuse(0, new SyncRefusal(cause, "msetex"));
        simulation.operator().allowTakeover(true);
        simulation.operator().acceptDataLoss();
        simulation.cluster().loseVolume(primary);
        List<Step> steps = simulation.run(50);
        assertThat(only(Step.Promote.class, steps)).isEmpty();
        assertThat(steps.getLast().reason()).isEqualTo("NoSoundReplica");
    }

    @Test
    void aSoundReplicaIsPromotedInItsPlace() {
        simulation = Simulation.running(2, 2, true);
        ModelCluster cluster = simulation.cluster();
        PodIndex primary = simulation.primary(0);
        PodIndex failed = refuse(0, APPLY_FAILED);
        PodIndex sound = simulation.replica(0);
        cluster.jam(primary);
        cluster.crash(primary);
        assertThat(only(Step.Promote.class, simulation.run(50)))
                .extracting(promote -> promote.replica().pod().index())
                .containsExactly(sound)
                .doesNotContain(failed);
    }
}
