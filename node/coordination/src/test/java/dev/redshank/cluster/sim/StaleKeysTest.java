package dev.redshank.cluster.sim;

import static dev.redshank.cluster.sim.Simulation.TIMEOUT_MS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.cluster.failover.ManualFailover;
import dev.redshank.cluster.migration.MoveSource;
import dev.redshank.common.slots.SlotSet;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Nodes restart from a file that was saved before a slot left their shard. */
class StaleKeysTest {
    private static final int SLOT = 7;
    private static final int KEPT_SLOT = 8;

    enum Way {
        ATOMIC,
        KEY_BY_KEY,
        FORCE
    }

    private final Simulation sim = Simulation.cluster(5, 3, 1);
    private final SimNode source = sim.node(0);
    private final SimNode target = sim.node(1);
    private final SimNode replica = sim.node(3);
    private final SimData file = new SimData();

    @BeforeEach
    void save() {
        sim.keys.populate(SLOT, KEPT_SLOT);
        file.copyFrom(source.process.data);
    }

    @ParameterizedTest
    @EnumSource
    void aPrimaryDeletesThem(Way way) {
        moveAway(way);
        replica.kill();
        restartFromTheFile(source);
        sim.runUntil(source::isOk);
        assertOnlyTheKeptSlotIsOn(source);
    }

    @ParameterizedTest
    @EnumSource
    void aReplicaDeletesThemWhenItIsPromoted(Way way) {
        moveAway(way);
        source.kill();
        restartFromTheFile(replica);
        assertThat(replica.process.data.keyCount(SLOT)).isOne();
        takeOver();
        assertOnlyTheKeptSlotIsOn(replica);
    }

    @Test
    void aReplicaThatWasDownDuringTheMoveRemembersItThroughAnotherRestart() {
        replica.kill();
        moveAway(Way.FORCE);
        source.kill();
        restartFromTheFile(replica);
        sim.runUntil(() -> replica.viewOf(target).slots().contains(SLOT) && replica.process.gate.isStored());
        restartFromTheFile(replica);
        takeOver();
        assertOnlyTheKeptSlotIsOn(replica);
    }

    @Test
    void theyDoNotMakeTheNodeTakeASlotThatHasLostItsOwner() {
        moveAway(Way.FORCE);
        sim.network.isolate(source);
        source.admin(admin -> admin.slots().delete(SlotSet.range(SLOT, SLOT)));
        sim.run(100);
        restartFromTheFile(source);
        assertThat(source.myself().slots().contains(SLOT)).isFalse();
        assertOnlyTheKeptSlotIsOn(source);
    }

    @Test
    void anImportThatBroughtNothingDoesNotEraseTheRecord() {
        moveAway(Way.FORCE);
        source.admin(admin -> admin.slots().startImporting(SLOT, target.id()));
        source.admin(admin -> admin.slots().stabilize(SLOT));
        sim.run(100);
        restartFromTheFile(source);
        assertOnlyTheKeptSlotIsOn(source);
    }

    @Test
    void keysThatWentBackToTheirSourceAreNotImportedAgain() {
        int foreignSlot = 6000;
        source.admin(admin -> admin.slots().startImporting(foreignSlot, target.id()));
        file.add(foreignSlot, 1);
        source.admin(admin -> admin.slots().stabilize(foreignSlot));
        sim.run(100);
        restartFromTheFile(source);
        assertThat(source.process.data.keyCount(foreignSlot)).isZero();
        assertThat(source.topology().slots().importing().slots()).isEmpty();
    }

    @Test
    void importedKeysAreKeptWhetherTheImportIsOpenOrWasAbandoned() {
        moveAway(Way.FORCE);
        source.admin(admin -> admin.slots().startImporting(SLOT, target.id()));
        source.process.data.add(SLOT, 1);
        sim.run(100);
        file.copyFrom(source.process.data);
        restartFromTheFile(source);
        assertThat(source.process.data.keyCount(SLOT)).isOne();

        source.admin(admin -> admin.slots().stabilize(SLOT));
        sim.run(100);
        restartFromTheFile(source);
        assertThat(source.process.data.keyCount(SLOT)).isOne();
    }

    /** Simulated replicas are told of no import, as those of a Redis primary are not. */
    @Test
    void aReplicaKeepsKeysOfAnImportThatItWasNotToldOf() {
        moveAway(Way.FORCE);
        replica.kill();
        source.admin(admin -> admin.slots().startImporting(SLOT, target.id()));
        source.process.data.add(SLOT, 1);
        restartFromTheFile(replica);
        sim.runUntil(() -> replica.process.data.keysOf(SLOT).get(1));
        source.kill();
        takeOver();
        assertThat(replica.process.data.keysOf(SLOT).get(1)).isTrue();

        file.copyFrom(replica.process.data);
        restartFromTheFile(replica);
        assertThat(replica.process.data.keysOf(SLOT).get(1)).isTrue();
    }

    @Test
    void aNodeThatHasBeenResetTakesTheSlotsOfItsFile() {
        moveAway(Way.FORCE);
        sim.network.isolate(source);
        source.process.data.dropAll();
        source.admin(admin -> admin.reset(false));
        sim.run(100);
        restartFromTheFile(source);
        assertThat(source.myself().slots().toArray()).containsExactly(SLOT, KEPT_SLOT);
        assertThat(source.process.data.keyCount(SLOT)).isOne();
    }

    private void moveAway(Way way) {
        if (way == Way.ATOMIC) {
            MoveSource.Request order = new MoveSource.Request(SlotSet.range(SLOT, SLOT), target.id());
            source.admin(admin -> admin.moves().source().start(List.of(order)));
        } else {
            target.admin(admin -> admin.slots().startImporting(SLOT, source.id()));
            if (way == Way.KEY_BY_KEY) {
                source.admin(admin -> admin.slots().startMigrating(SLOT, target.id()));
                source.process.data.drop(SLOT);
            }
            target.admin(admin -> admin.slots().assign(SLOT, target.id()));
        }
        sim.runUntil(() -> target.myself().slots().contains(SLOT));
        sim.converge();
        sim.run(TIMEOUT_MS);
    }

    private void restartFromTheFile(SimNode node) {
        node.kill();
        node.process.data.copyFrom(file);
        node.keepsData = true;
        node.start();
    }

    private void takeOver() {
        replica.admin(admin -> admin.failover(ManualFailover.Mode.TAKEOVER));
        sim.run(200);
        assertThat(replica.isPrimary()).isTrue();
    }

    private static void assertOnlyTheKeptSlotIsOn(SimNode node) {
        assertThat(node.process.data.slotsWithKeys.stream()).containsExactly(KEPT_SLOT);
        assertThat(node.topology().slots().importing().slots()).isEmpty();
    }
}
