package dev.redshank.feature.slotmigration;

import static dev.redshank.rig.ClusterViews.isPrimary;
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

/** A slot whose key-by-key move is ended at the target keeps one owner, whoever misses the news. */
class SlotOwnershipTest {
    private static final int SLOT = 7;

    @AutoClose
    private final Rig rig = new Rig();

    private final CheckedCluster cluster = new CheckedCluster(rig, 3, 0);
    private final RigNode source = cluster.node(0);
    private final RigNode target = cluster.node(1);

    @Test
    void aPrimaryThatHearsOfItsSuccessorFirstKeepsItsCopyWhole() {
        RigNode successor = cluster.addSyncedReplica(source);
        put(source, keyOf(100), 1);
        cluster.stallSync(source);
        Runnable reconnect = cluster.cutOff(source);
        cluster.await(() -> isPrimary(successor) && viewOf(target, successor).isVoter());
        SetSlot.take(target, 0, successor);
        cluster.await(() -> !owns(successor, 0));

        reconnect.run();
        Runnable carry = rig.faults()
                .drop((_, to, message) -> to.equals(source)
                        && (message.body() instanceof Body.Update
                                || message.header().slots().contains(0)));
        cluster.await(() -> myself(source).slotCount() == 1);
        carry.run();
        cluster.await(() -> !isPrimary(source));

        assertThat(isReplicaOf(source, successor)).isTrue();
        assertThat(keysIn(source, 100)).hasSize(1);
    }

    @Test
    void aSlotTakenByForceIsEmptiedInItsOldShard() {
        RigNode replica = cluster.addSyncedReplica(source);
        put(source, keyOf(SLOT), 1);
        SetSlot.open(SLOT, source, target);
        assertThat(source.client().error(SetSlot.assignment(SLOT, target))).contains("while I still hold keys");

        SetSlot.assign(target, SLOT, target);
        cluster.settle();

        assertThat(List.of(source, replica)).allMatch(node -> keysIn(node, SLOT).isEmpty());
        assertThat(topology(source).slots().migrating().slots()).isEmpty();
    }

    @Test
    void aSlotThatTheTargetsReplicaNeverHeardOfIsNotLeftWithTheDead() {
        RigNode successor = cluster.addSyncedReplica(target);
        SetSlot.open(SLOT, source, target);
        rig.faults().drop((from, to, _) -> from.equals(target) && to.equals(successor));

        assignAndCrashTheTarget(successor);

        cluster.converge();
        assertThat(owns(successor, SLOT)).isTrue();
    }

    @Test
    void aSlotThatOnlyAMinorityHeardOfIsNotLeftWithTheDeadEither() {
        RigNode successor = cluster.addSyncedReplica(target);
        RigNode bystander = cluster.addSyncedReplica(cluster.node(2));
        SetSlot.open(SLOT, source, target);
        Runnable carry = rig.faults()
                .drop((from, to, _) -> from.equals(bystander) || (from.equals(target) && !to.equals(bystander)));

        assignAndCrashTheTarget(successor);

        cluster.await(() -> isPrimary(successor));
        assertThat(owns(successor, SLOT)).isFalse();
        carry.run();
        cluster.converge();
        assertThat(owns(successor, SLOT)).isTrue();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aSourceThatRaisesItsEpochBeforeItHearsFromTheTargetDoesNotTakeTheSlotBack(boolean sourceIsToldToo) {
        SetSlot.open(SLOT, source, target);
        put(target, keyOf(SLOT), 0);
        rig.faults().drop((from, _, _) -> from.equals(target));
        SetSlot.assign(target, SLOT, target);
        if (sourceIsToldToo) {
            SetSlot.assign(source, SLOT, target);
        }
        // A target that heard of each step could keep ahead, by resolving the collisions of epochs.
        Runnable inform = rig.faults().drop((_, to, _) -> to.equals(target));
        for (int i = 0; i < 6; i++) {
            (i % 2 == 0 ? cluster.node(2) : source).client().run("CLUSTER BUMPEPOCH");
            rig.advance(50);
        }
        assertThat(myself(source).configEpoch()).isGreaterThan(myself(target).configEpoch());
        inform.run();
        cluster.await(
                () -> viewOf(target, source).configEpoch() == myself(source).configEpoch());

        rig.heal();
        cluster.settle();

        assertThat(target.call("GET " + keyOf(SLOT))).isEqualTo("v");
    }

    private void assignAndCrashTheTarget(RigNode itsReplica) {
        // SETSLOT would reach the replica in the stream.
        cluster.stallSync(itsReplica);
        SetSlot.assign(target, SLOT, target);
        rig.advance(50);
        target.crash();
    }
}
