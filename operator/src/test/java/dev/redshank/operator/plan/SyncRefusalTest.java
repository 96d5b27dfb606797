package dev.redshank.operator.plan;

import static dev.redshank.operator.plan.Steps.actions;
import static dev.redshank.operator.plan.Steps.only;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.operator.model.ModelCluster;
import dev.redshank.operator.model.Simulation;
import dev.redshank.operator.topology.Node;
import dev.redshank.operator.topology.Seat;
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

    private Seat refuse(int shard, SyncRefusal refusal) {
        Seat seat = simulation.replica(shard);
        simulation.cluster().refuseSync(seat, refusal);
        simulation.plan();
        return seat;
    }

    private void assertGoesOnOnceResolved(Seat seat) {
        simulation.cluster().repair();
        simulation.cluster().refuseSync(seat, SyncRefusal.NONE);
        simulation.converge();
        simulation.assertEveryKeyIsServed();
        assertThat(simulation.operator().status().replicasAhead()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anUpdateLeavesItsPodAloneEvenWhileItIsSilent(boolean persistent) {
        simulation = Simulation.running(3, 1, persistent);
        Seat seat = refuse(0, SOURCE_BEHIND);
        simulation.cluster().changeTemplate(true);
        assertThat(actions(simulation.run(50))).isEmpty();
        simulation.cluster().cutOff(seat);
        assertThat(actions(simulation.run(50))).isEmpty();
        assertGoesOnOnceResolved(seat);
    }

    @Test
    void itDoesNotKeepAnotherIdlePodFromItsUpdate() {
        refuse(0, SOURCE_BEHIND);
        Seat failed = refuse(1, APPLY_FAILED);
        simulation.cluster().changeTemplate(true);
        assertThat(only(Step.Restart.class, simulation.run(50)))
                .extracting(restart -> restart.pod().seat())
                .containsExactly(failed);
    }

    @Test
    void itsSeatOutlastsAScaleIn() {
        Seat seat = refuse(0, SOURCE_BEHIND);
        simulation.operator().edit(3, 0);
        assertThat(simulation.run(50).getLast().message()).startsWith("pod-0-1 may hold writes that its primary lacks");
        assertThat(simulation.cluster().seats()).contains(seat);
        assertGoesOnOnceResolved(seat);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 4})
    void itsShardKeepsItsSlots(int shards) {
        Seat seat = refuse(2, SOURCE_BEHIND);
        var slots = simulation.topology().slotsOf(2);
        simulation.operator().edit(shards, 1);
        simulation.run(100);
        assertThat(simulation.topology().slotsOf(2)).isEqualTo(slots);
        assertGoesOnOnceResolved(seat);
    }

    @Test
    void itsVolumeIsNotReplacedWhenItCannotStart() {
        Seat seat = refuse(0, SOURCE_BEHIND);
        simulation.cluster().damage(seat);
        assertThat(actions(simulation.run(50))).isEmpty();
        simulation.cluster().loseVolume(seat);
        simulation.converge();
    }

    @Test
    void itIsNeitherAttachedNorResetNorRemovedWithItsShard() {
        Seat seat = refuse(0, SOURCE_BEHIND);
        var topology = simulation.topology();
        Node primary = topology.primary(0).orElseThrow();
        Node ahead = topology.nodes(0).get(seat.ordinal());
        assertThat(List.of(new Step.Attach(ahead, primary), new Step.Detach(ahead), new Step.RemoveShard(0)))
                .noneMatch(step -> ReplicasAhead.allow(topology, step));
        assertThat(ReplicasAhead.allow(topology, new Step.RemoveShard(1))).isTrue();
    }

    @ParameterizedTest
    @EnumSource(names = {"APPLY_FAILED", "SOURCE_BEHIND"})
    void aReplicaThatFailedToApplyAWriteIsNotPromotedEvenIfLossIsAccepted(SyncRefusal.Cause cause) {
        Seat primary = simulation.primary(0);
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
        Seat primary = simulation.primary(0);
        Seat failed = refuse(0, APPLY_FAILED);
        Seat sound = simulation.replica(0);
        cluster.jam(primary);
        cluster.crash(primary);
        assertThat(only(Step.Promote.class, simulation.run(50)))
                .extracting(promote -> promote.replica().pod().seat())
                .containsExactly(sound)
                .doesNotContain(failed);
    }
}
