package dev.redshank.cluster.sim;

import static dev.redshank.cluster.sim.Simulation.TIMEOUT_MS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.failover.ManualFailover;
import dev.redshank.common.slots.SlotSet;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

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
        SimNode successor = sim.node(4);
        sim.network.drop((from, to, _) -> from.equals(target) && to.equals(successor));
        assignOn(target);
        sim.run(50);
        target.kill();
        sim.converge();
        assertThat(successor.myself().slots().contains(SLOT)).isTrue();
    }

    @Test
    void aSlotThatOnlyAMinorityHeardOfIsNotLeftWithTheDeadEither() {
        SimNode successor = sim.node(4);
        SimNode bystander = sim.node(5);
        sim.network.drop((from, to, _) -> from.equals(bystander) || (from.equals(target) && !to.equals(bystander)));
        assignOn(target);
        sim.run(50);
        target.kill();
        sim.runUntil(successor::isPrimary);
        sim.network.heal();
        sim.converge();
        assertThat(successor.myself().slots().contains(SLOT)).isTrue();
    }

    @Test
    void aSourceThatRaisesItsEpochDuringTheHandOffDoesNotTakeTheSlotBack() {
        target.process.data.slotsWithKeys.set(SLOT);
        sim.network.drop((from, _, _) -> from.equals(target));
        assignOn(target);
        raiseAnEpochPastTheTargets();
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
        raiseAnEpochPastTheTargets();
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

    @Test
    void bothEndsOfAnOpenMoveKeepTheirMarksThroughAFailoverAndBack() {
        for (SimNode end : List.of(source, target)) {
            failOverTo(sim.node(sim.nodes.indexOf(end) + 3));
            failOverTo(end);
        }
        assertThat(source.topology().slots().migrating().peer(SLOT)).isEqualTo(source.viewOf(target));
        assertThat(target.topology().slots().importing().peer(SLOT)).isEqualTo(target.viewOf(source));
    }

    @Test
    void aPrimaryThatWasAwayWhileItsSuccessorFinishedTheMoveKeepsNoMark() {
        SimNode successor = sim.node(4);
        sim.network.isolate(target);
        sim.runUntil(successor::isPrimary);
        successor.admin(admin -> admin.slots().startImporting(SLOT, source.id()));
        successor.admin(admin -> admin.slots().assign(SLOT, successor.id()));
        sim.network.heal();
        settle();
        assertThat(target.topology().slots().importing().slots()).isEmpty();
    }

    @Test
    void anOpenMoveFollowsAFailoverToANodeThatJoinedWhileThisOneWasDown() {
        sim.node(3).kill();
        sim.run(100);
        source.kill();
        SimNode newcomer = sim.addNode();
        newcomer.meet(target);
        sim.runUntil(() -> newcomer.viewOf(target) != null);
        newcomer.admin(admin -> admin.replicate(target.id()));
        sim.run(TIMEOUT_MS);
        newcomer.admin(admin -> admin.failover(ManualFailover.Mode.TAKEOVER));
        sim.runUntil(() -> target.isReplicaOf(newcomer));
        target.kill();
        source.start();
        settle();
        assertThat(source.topology().slots().migrating().peer(SLOT)).isEqualTo(source.viewOf(newcomer));
    }

    @Test
    void theTargetTakesASlotThatOnlyTheSourceWasToldToGiveIt() {
        assignOn(source);
        assertThat(sim.runUntil(() -> target.myself().slots().contains(SLOT))).isLessThan(300);
        settle();
        assertThat(target.topology().slots().importing().slots()).isEmpty();
    }

    @Test
    void theTargetTakesItAfterTheSourceHasRestarted() {
        sim.node(3).kill();
        sim.network.isolate(source);
        assignOn(source);
        sim.run(100);
        source.kill();
        sim.network.heal();
        source.start();
        settle();
        assertThat(target.myself().slots().contains(SLOT)).isTrue();
    }

    @Test
    void theTargetTakesTheLastSlotOfASourceThatHasBecomeItsReplica() {
        SimNode last = sim.addNode();
        last.meet(source);
        sim.converge();
        last.admin(admin -> admin.slots().startImporting(SLOT, source.id()));
        last.admin(admin -> admin.slots().assign(SLOT, last.id()));
        sim.converge();
        target.admin(admin -> admin.slots().startImporting(SLOT, last.id()));
        assignOn(last);
        sim.converge();
        assertThat(last.isReplicaOf(target)).isTrue();
        assertThat(target.myself().slots().contains(SLOT)).isTrue();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theTargetLeavesASlotThatWentToANodeThatItCannotHear(boolean sourceIsOtherSoftware) {
        SimNode third = sim.node(2);
        target.viewOf(source).contact().isRedshank = !sourceIsOtherSoftware;
        sim.network.drop((from, to, message) -> to.equals(target)
                && (message.header().slots().contains(SLOT) || message.body() instanceof Body.Update)
                && !(from.equals(source) && message.body() instanceof Body.Heartbeat));
        third.admin(admin -> admin.slots().startImporting(SLOT, source.id()));
        third.process.data.slotsWithKeys.set(SLOT);
        third.admin(admin -> admin.slots().assign(SLOT, third.id()));
        sim.runUntil(() -> target.topology().slots().isDisowned(SLOT));
        sim.run(3 * TIMEOUT_MS);
        sim.network.heal();
        settle();
        assertThat(third.myself().slots().contains(SLOT)).isTrue();
        assertThat(third.process.data.keyCount(SLOT)).isOne();
    }

    @Test
    void theTargetLeavesASlotThatTheSourceHasOnlyDeleted() {
        source.process.data.slotsWithKeys.set(SLOT);
        source.admin(admin -> admin.slots().delete(SlotSet.range(SLOT, SLOT)));
        sim.run(4 * TIMEOUT_MS);
        assertThat(target.myself().slots().contains(SLOT)).isFalse();
        assertThat(source.process.data.keyCount(SLOT)).isOne();
    }

    @Test
    void aTargetThatRestartedEmptyLeavesTheSlotToItsSuccessor() {
        SimNode successor = sim.node(4);
        sim.keys.populate(6000);
        successor.admin(admin -> admin.slots().startImporting(SLOT, source.id()));
        sim.run(100);
        target.kill();
        assignOn(source);
        target.start();
        settle();
        assertThat(successor.myself().slots().contains(SLOT)).isTrue();
        assertThat(sim.keys.loss()).isNull();
    }

    @Test
    void aRestartedTargetTakesNoEpochBeforeItHasHeardFromItsReplica() {
        sim.run(100);
        sim.node(4).process.pause();
        target.kill();
        assignOn(source);
        target.start();
        long epoch = target.myself().configEpoch();
        sim.run(TIMEOUT_MS / 2);
        assertThat(target.process.protocol.isRecovering()).isTrue();
        assertThat(target.myself().configEpoch()).isEqualTo(epoch);
        sim.runUntil(() -> target.myself().slots().contains(SLOT));
    }

    @Test
    void aMoveThatOnlyTheSourceFinishedOutlastsACrashAtEitherEnd() {
        for (int seed = 0; seed < 40; seed++) {
            Simulation simulation = Simulation.cluster(seed, 3, 1);
            SimNode from = simulation.node(0);
            SimNode to = simulation.node(1);
            simulation.keys.populate(100, 6000);
            simulation.nodes.forEach(node -> node.keepsData = true);
            // The simulated stream carries no SETSLOT, so the replicas get theirs here.
            for (SimNode node : List.of(to, simulation.node(4))) {
                node.admin(admin -> admin.slots().startImporting(SLOT, from.id()));
                node.process.data.add(SLOT, 0);
            }
            for (SimNode node : List.of(from, simulation.node(3))) {
                node.admin(admin -> admin.slots().assign(SLOT, to.id()));
            }
            simulation.run(10 + simulation.random.nextInt(120));
            SimNode victim = simulation.node(seed % 2);
            victim.kill();
            simulation.run(simulation.random.nextLong(seed % 4 < 2 ? 50 : 2 * TIMEOUT_MS));
            victim.start();
            simulation.converge();
            assertThat(to.topology().primaryOrSelf(to.myself()).slots().contains(SLOT))
                    .as("the target's shard owns the slot with seed %d", seed)
                    .isTrue();
            assertThat(to.process.data.keyCount(SLOT)).isOne();
            assertThat(simulation.keys.loss()).isNull();
        }
    }

    private void failOverTo(SimNode replica) {
        replica.admin(admin -> admin.failover(ManualFailover.Mode.PLAIN));
        sim.runUntil(replica::isPrimary);
        settle();
        sim.run(2 * TIMEOUT_MS);
    }

    private void settle() {
        sim.converge();
        sim.run(200);
    }

    private void raiseAnEpochPastTheTargets() {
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
