package dev.redshank.feature.slotmigration;

import static dev.redshank.rig.CheckedCluster.TIMEOUT_MS;
import static dev.redshank.rig.ClusterViews.idOf;
import static dev.redshank.rig.ClusterViews.isPrimary;
import static dev.redshank.rig.ClusterViews.myself;
import static dev.redshank.rig.ClusterViews.owns;
import static dev.redshank.rig.ClusterViews.topology;
import static dev.redshank.rig.ClusterViews.viewOf;
import static dev.redshank.rig.SlotKeys.keyOf;
import static dev.redshank.rig.SlotKeys.keysIn;
import static dev.redshank.rig.SlotKeys.put;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.CheckedCluster;
import dev.redshank.rig.Following;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Nodes restart from a file that was saved before a slot left their shard. */
class StaleKeysTest {
    private static final int SLOT = 7;
    private static final int KEPT_SLOT = 8;
    private static final String OLD_KEY = keyOf(SLOT) + "old";
    private static final String IMPORTED_KEY = keyOf(SLOT) + "imported";

    enum Way {
        ATOMIC,
        KEY_BY_KEY,
        FORCE
    }

    @AutoClose
    private final Rig rig = new Rig();

    private final CheckedCluster cluster = new CheckedCluster(rig, 3, 0);
    private final RigNode source = cluster.node(0);
    private final RigNode target = cluster.node(1);
    private final RigNode replica = cluster.addSyncedReplica(source);
    private final Map<RigNode, String> files = new HashMap<>();

    @BeforeEach
    void writeAndSave() {
        put(source, OLD_KEY, 1);
        put(source, keyOf(KEPT_SLOT), 1);
        save(source);
        save(replica);
    }

    @ParameterizedTest
    @EnumSource
    void aPrimaryDeletesThem(Way way) {
        moveAway(way);
        restartTheSourceAlone();
        assertOnlyTheKeptSlotIsOn(source);
    }

    @ParameterizedTest
    @EnumSource
    void aReplicaDeletesThemWhenItIsPromoted(Way way) {
        moveAway(way);
        source.crash();
        restartFromItsFile(replica);
        assertThat(keysIn(replica, SLOT)).containsExactly(OLD_KEY);
        takeOver();
        assertOnlyTheKeptSlotIsOn(replica);
    }

    @Test
    void aReplicaThatWasDownDuringTheMoveRemembersItThroughAnotherRestart() {
        replica.crash();
        moveAway(Way.FORCE);
        source.crash();
        restartFromItsFile(replica);
        cluster.await(() -> viewOf(replica, target).slots().contains(SLOT));
        rig.advance(10);
        restartFromItsFile(replica);
        takeOver();
        assertOnlyTheKeptSlotIsOn(replica);
    }

    @Test
    void theyDoNotMakeTheNodeTakeASlotThatHasLostItsOwner() {
        moveAway(Way.FORCE);
        replica.crash();
        cluster.cutOff(source);
        source.client().run("CLUSTER DELSLOTS " + SLOT);
        restartFromItsFile(source);
        assertThat(owns(source, SLOT)).isFalse();

        // A restarted primary deletes nothing until it has heard from a majority.
        rig.heal();
        cluster.settle();
        assertOnlyTheKeptSlotIsOn(source);
    }

    @Test
    void anImportThatBroughtNothingDoesNotEraseTheRecord() {
        moveAway(Way.FORCE);
        SetSlot.importing(source, SLOT, target);
        SetSlot.stable(source, SLOT);
        restartTheSourceAlone();
        assertOnlyTheKeptSlotIsOn(source);
    }

    @Test
    void keysThatWentBackToTheirSourceAreNotImportedAgain() {
        int foreignSlot = 6000;
        SetSlot.importing(source, foreignSlot, target);
        put(source, keyOf(foreignSlot), 1);
        save(source);
        migrate(keyOf(foreignSlot));
        SetSlot.stable(source, foreignSlot);

        restartTheSourceAlone();

        assertThat(keysIn(source, foreignSlot)).isEmpty();
        assertThat(topology(source).slots().importing().slots()).isEmpty();
    }

    @Test
    void importedKeysAreKeptWhetherTheImportIsOpenOrWasAbandoned() {
        moveAway(Way.FORCE);
        SetSlot.importing(source, SLOT, target);
        put(source, IMPORTED_KEY, 1);
        save(source);
        restartTheSourceAlone();
        assertThat(keysIn(source, SLOT)).containsExactly(IMPORTED_KEY);

        SetSlot.stable(source, SLOT);
        restartTheSourceAlone();
        assertThat(keysIn(source, SLOT)).containsExactly(IMPORTED_KEY);
    }

    /** A Redis primary tells its replicas of no import. Nor does a node outside cluster mode, which plays it here. */
    @Test
    void aReplicaKeepsKeysOfAnImportThatItWasNotToldOf() {
        RigNode silent = Following.startReplica(rig, source);
        silent.client().run("REPLICAOF NO ONE", "SET " + IMPORTED_KEY + " v");
        moveAway(Way.FORCE);
        Runnable resume = cluster.stallSync(replica);
        source.client().run("CONFIG SET cluster-announce-bus-port 17000 cluster-announce-port " + silent.port());
        cluster.await(() -> viewOf(replica, source).address().port() == silent.port());
        rig.advance(10);

        restartFromItsFile(replica);
        resume.run();
        cluster.await(() -> keysIn(replica, SLOT).contains(IMPORTED_KEY));
        assertThat(silent.info("sync_full")).isEqualTo("0");
        takeOver();
        assertThat(keysIn(replica, SLOT)).contains(IMPORTED_KEY);

        source.crash();
        save(replica);
        restartFromItsFile(replica);
        cluster.settle();
        assertThat(keysIn(replica, SLOT)).contains(IMPORTED_KEY);
    }

    @Test
    void aNodeThatHasBeenResetTakesTheSlotsOfItsFile() {
        moveAway(Way.FORCE);
        cluster.cutOff(source);
        source.client().run("FLUSHALL", "CLUSTER RESET SOFT");
        restartFromItsFile(source);
        rig.advance(TIMEOUT_MS);
        assertThat(myself(source).slots().toArray()).containsExactly(SLOT, KEPT_SLOT);
        assertThat(keysIn(source, SLOT)).containsExactly(OLD_KEY);
    }

    private void moveAway(Way way) {
        switch (way) {
            case ATOMIC ->
                source.client().run("CLUSTER MIGRATESLOTS SLOTSRANGE " + SLOT + " " + SLOT + " NODE " + idOf(target));
            case KEY_BY_KEY -> {
                SetSlot.open(SLOT, source, target);
                migrate(OLD_KEY);
                SetSlot.assign(target, SLOT, target);
            }
            case FORCE -> SetSlot.take(target, SLOT, source);
        }
        cluster.await(() -> owns(target, SLOT));
        cluster.converge();
        rig.advance(TIMEOUT_MS);
    }

    private void migrate(String key) {
        source.client().run("MIGRATE " + target.ip() + " " + target.port() + " " + key + " 0 1000");
    }

    private void save(RigNode node) {
        node.client().run("SAVE");
        files.put(node, node.read("dump.rdb"));
    }

    private void restartFromItsFile(RigNode node) {
        node.crash();
        node.write("dump.rdb", files.get(node)).start();
    }

    /** A replica that is up would take over, as it has more than the file. */
    private void restartTheSourceAlone() {
        replica.crash();
        restartFromItsFile(source);
        cluster.settle();
    }

    private void takeOver() {
        replica.client().run("CLUSTER FAILOVER TAKEOVER");
        rig.advance(200);
        assertThat(isPrimary(replica)).isTrue();
    }

    private static void assertOnlyTheKeptSlotIsOn(RigNode node) {
        assertThat(keysIn(node, KEPT_SLOT)).hasSize(1);
        assertThat(keysIn(node, SLOT)).isEmpty();
        assertThat(topology(node).slots().importing().slots()).isEmpty();
    }
}
