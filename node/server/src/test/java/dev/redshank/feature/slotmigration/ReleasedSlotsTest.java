package dev.redshank.feature.slotmigration;

import static dev.redshank.rig.CheckedCluster.TIMEOUT_MS;
import static dev.redshank.rig.CheckedCluster.meet;
import static dev.redshank.rig.ClusterViews.isReplicaOf;
import static dev.redshank.rig.ClusterViews.myself;
import static dev.redshank.rig.ClusterViews.owns;
import static dev.redshank.rig.ClusterViews.topology;
import static dev.redshank.rig.ClusterViews.viewOf;
import static dev.redshank.rig.SlotKeys.keyOf;
import static dev.redshank.rig.SlotKeys.keysIn;
import static dev.redshank.rig.SlotKeys.put;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.cluster.bus.Body;
import dev.redshank.rig.CheckedCluster;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The target of a key-by-key move takes a slot whose SETSLOT NODE reached only the source, and no other slot. */
class ReleasedSlotsTest {
    private static final int SLOT = 7;

    @AutoClose
    private final Rig rig = new Rig();

    private final CheckedCluster cluster = new CheckedCluster(rig, 3, 0);
    private final RigNode source = cluster.node(0);
    private final RigNode target = cluster.node(1);

    @Test
    void theTargetTakesASlotThatOnlyTheSourceWasToldToGiveIt() {
        SetSlot.open(SLOT, source, target);
        SetSlot.assign(source, SLOT, target);
        assertThat(cluster.await(() -> owns(target, SLOT))).isLessThan(300);
        cluster.settle();
        assertThat(topology(target).slots().importing().slots()).isEmpty();
    }

    @Test
    void theTargetTakesItAfterTheSourceHasRestarted() {
        SetSlot.open(SLOT, source, target);
        cluster.cutOff(source);
        SetSlot.assign(source, SLOT, target);
        rig.advance(100);
        source.crash();
        rig.heal();
        source.start();
        cluster.settle();
        assertThat(owns(target, SLOT)).isTrue();
    }

    @Test
    void theTargetTakesTheLastSlotOfASourceThatHasBecomeItsReplica() {
        RigNode last = cluster.addStranger();
        meet(last, source);
        cluster.converge();
        SetSlot.take(last, SLOT, source);
        cluster.converge();

        SetSlot.importing(target, SLOT, last);
        SetSlot.assign(last, SLOT, target);
        cluster.converge();

        assertThat(isReplicaOf(last, target)).isTrue();
        assertThat(owns(target, SLOT)).isTrue();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theTargetLeavesASlotThatWentToANodeThatItCannotHear(boolean sourceIsOtherSoftware) {
        RigNode third = cluster.node(2);
        SetSlot.open(SLOT, source, target);
        viewOf(target, source).contact().isRedshank = !sourceIsOtherSoftware;
        rig.faults()
                .drop((from, to, message) -> to.equals(target)
                        && (message.header().slots().contains(SLOT) || message.body() instanceof Body.Update)
                        && !(from.equals(source) && message.body() instanceof Body.Heartbeat));
        SetSlot.importing(third, SLOT, source);
        put(third, keyOf(SLOT), 0);
        SetSlot.assign(third, SLOT, third);
        cluster.await(() -> topology(target).slots().isDisowned(SLOT));
        rig.advance(3 * TIMEOUT_MS);

        rig.heal();
        cluster.settle();

        assertThat(third.call("GET " + keyOf(SLOT))).isEqualTo("v");
    }

    @Test
    void theTargetLeavesASlotThatTheSourceHasOnlyDeleted() {
        put(source, keyOf(SLOT), 0);
        SetSlot.open(SLOT, source, target);
        source.client().run("CLUSTER DELSLOTS " + SLOT);
        rig.advance(4 * TIMEOUT_MS);
        assertThat(owns(target, SLOT)).isFalse();
        assertThat(keysIn(source, SLOT)).hasSize(1);
    }

    @Test
    void aTargetThatRestartedEmptyLeavesTheSlotToItsSuccessor() {
        RigNode successor = cluster.addSyncedReplica(target);
        SetSlot.open(SLOT, source, target);
        put(target, keyOf(6000), 1);

        assignWhileTheTargetRestarts();
        cluster.settle();

        assertThat(owns(successor, SLOT)).isTrue();
        assertThat(List.of(target, successor))
                .allMatch(node -> keysIn(node, 6000).size() == 1);
    }

    @Test
    void aRestartedTargetTakesNoEpochBeforeItHasHeardFromItsReplica() {
        RigNode replica = cluster.addSyncedReplica(target);
        SetSlot.open(SLOT, source, target);
        replica.freeze(true);
        long epoch = myself(target).configEpoch();

        assignWhileTheTargetRestarts();
        rig.advance(TIMEOUT_MS / 2);

        assertThat(target.process().cluster().isRecovering()).isTrue();
        assertThat(myself(target).configEpoch()).isEqualTo(epoch);
        cluster.await(() -> owns(target, SLOT));
    }

    private void assignWhileTheTargetRestarts() {
        target.crash();
        // Waiting for the reply would give the replica the time to be elected first.
        source.connect().send(SetSlot.assignment(SLOT, target));
        target.start();
    }
}
