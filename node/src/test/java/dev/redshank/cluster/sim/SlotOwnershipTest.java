package dev.redshank.cluster.sim;

import static dev.redshank.cluster.sim.Simulation.TIMEOUT_MS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.cluster.bus.Body;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SlotOwnershipTest {
    private static final int SLOT = 7;

    private final Simulation sim = Simulation.cluster(21, 3, 1);
    private final SimNode source = sim.node(0);
    private final SimNode target = sim.node(1);

    @BeforeEach
    void openTheMove() {
        target.admin(admin -> admin.slots().startImporting(SLOT, source.id()));
        source.admin(admin -> admin.slots().startMigrating(SLOT, target.id()));
    }

    @Test
    void aPrimaryThatHearsOfItsSuccessorFirstKeepsItsCopyWhole() {
        Simulation simulation = Simulation.cluster(1, 3, 1);
        SimNode old = simulation.node(0);
        SimNode successor = simulation.node(3);
        SimNode taker = simulation.node(1);
        simulation.keys.populate(100);
        simulation.network.isolate(old);
        simulation.runUntil(successor::isPrimary);
        taker.admin(admin -> admin.slots().startImporting(0, successor.id()));
        taker.admin(admin -> admin.slots().assign(0, taker.id()));
        simulation.runUntil(() -> !successor.myself().slots().contains(0));

        old.syncStalled = true;
        simulation.network.heal();
        simulation.network.drop((_, to, message) -> to.equals(old)
                && (message.body() instanceof Body.Update
                        || message.header().slots().contains(0)));
        simulation.runUntil(() -> old.myself().slotCount() == 1);
        simulation.network.heal();
        simulation.runUntil(() -> !old.isPrimary());

        assertThat(old.isReplicaOf(successor)).isTrue();
        assertThat(old.process.data.keyCount(100)).isOne();
    }

    @Test
    void aSlotTakenByForceIsEmptiedInItsOldShard() {
        source.process.data.slotsWithKeys.set(SLOT);
        assertThatThrownBy(() -> assignOn(source)).hasMessageContaining("while I still hold keys");
        assignOn(target);
        sim.converge();
        sim.run(200);
        assertThat(source.process.data.keyCount() + sim.node(3).process.data.keyCount())
                .isZero();
        assertThat(source.topology().slots().migrating().slots()).isEmpty();
    }

    @Test
    void aSlotThatTheTargetsReplicaNeverHeardOfIsNotLeftWithTheDead() {
        SimNode heir = sim.node(4);
        sim.network.drop((from, to, _) -> from.equals(target) && to.equals(heir));
        assignOn(target);
        sim.run(50);
        target.kill();
        sim.converge();
        assertThat(heir.myself().slots().contains(SLOT)).isTrue();
    }

    @Test
    void aSlotThatOnlyAMinorityHeardOfIsNotLeftWithTheDeadEither() {
        SimNode heir = sim.node(4);
        SimNode witness = sim.node(5);
        sim.network.drop((from, to, _) -> from.equals(witness) || (from.equals(target) && !to.equals(witness)));
        assignOn(target);
        sim.run(50);
        target.kill();
        sim.runUntil(heir::isPrimary);
        sim.network.heal();
        sim.converge();
        assertThat(heir.myself().slots().contains(SLOT)).isTrue();
    }

    @Test
    void aSourceThatRaisesItsEpochDuringTheHandOffDoesNotTakeTheSlotBack() {
        target.process.data.slotsWithKeys.set(SLOT);
        sim.network.drop((from, _, _) -> from.equals(target));
        assignOn(target);
        outbidTheTarget();
        sim.network.heal();
        sim.converge();
        assertThat(target.myself().slots().contains(SLOT)).isTrue();
        assertThat(target.process.data.keyCount(SLOT)).isOne();
    }

    @Test
    void aLateAnnouncementBeatsTheSourcesHigherEpoch() {
        sim.network.drop((from, _, _) -> from.equals(target));
        assignOn(target);
        assignOn(source);
        outbidTheTarget();
        sim.network.heal();
        sim.converge();
        assertThat(target.myself().slots().contains(SLOT)).isTrue();
    }

    @Test
    void anOpenMoveFollowsAFailoverOfTheOtherSide() {
        target.kill();
        sim.converge();
        assertThat(source.topology().slots().migrating().peer(SLOT)).isEqualTo(source.viewOf(sim.node(4)));
    }

    @Test
    void anOpenMoveSurvivesARestart() {
        sim.node(4).kill();
        sim.run(TIMEOUT_MS);
        target.kill();
        target.start();
        assertThat(target.topology().slots().importing().peer(SLOT)).isEqualTo(target.viewOf(source));
    }

    private void outbidTheTarget() {
        for (int i = 0; i < 3; i++) {
            sim.node(2).admin(admin -> admin.slots().bumpEpoch());
            sim.run(50);
            source.admin(admin -> admin.slots().bumpEpoch());
            sim.run(50);
        }
        assertThat(source.myself().configEpoch()).isGreaterThan(target.myself().configEpoch());
    }

    private void assignOn(SimNode node) {
        node.admin(admin -> admin.slots().assign(SLOT, target.id()));
    }
}
