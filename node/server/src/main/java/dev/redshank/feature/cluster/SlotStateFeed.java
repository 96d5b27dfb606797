package dev.redshank.feature.cluster;

import dev.redshank.cluster.slots.SlotStates;
import dev.redshank.cluster.topology.SlotTable;
import dev.redshank.common.slots.SlotSet;
import dev.redshank.feature.bus.ClusterDriver;
import dev.redshank.server.Node;
import dev.redshank.store.Database;
import java.util.BitSet;
import java.util.function.Supplier;

/**
 * Keeps a replica's {@link SlotStates} equal to its primary's. They travel in order with the keys: in the snapshot of a
 * full sync, and in the stream as the message of a PING, which Redis, Valkey and earlier releases ignore.
 */
final class SlotStateFeed {
    private static final String PREFIX = "redshank-slot-states ";

    private final Node node;
    private final ClusterDriver driver;
    private final SlotTable slots;
    private final BitSet unsent = new BitSet();

    SlotStateFeed(Node node, ClusterDriver driver) {
        this.node = node;
        this.driver = driver;
        this.slots = driver.protocol().topology().slots();
    }

    /** Sends what has changed, between commands. While writes are paused the offset must stand still. */
    void sendChanges() {
        if (!node.executor().isRunning() && !node.pauses().writesArePaused()) {
            sendNow();
        }
    }

    /** Nothing enters the stream while no replica is connected, so one that resumes may have missed any change. */
    void onReplicaAttached() {
        unsent.set(0, SlotSet.SLOT_COUNT);
        if (!node.pauses().writesArePaused()) {
            sendNow();
        }
    }

    void sendNow() {
        slots.migrating().drainChanges(unsent);
        slots.importing().drainChanges(unsent);
        slots.given().drainAdded(unsent);
        if (!unsent.isEmpty()) {
            Database database = node.keyspace().database(0);
            SlotStates states = SlotStates.of(slots, SlotSet.copyOf(unsent), slot -> database.keysInSlot(slot) > 0);
            node.replication().sendToReplicas("PING", PREFIX + states.text());
            unsent.clear();
        }
    }

    void onPrimaryPing(String message) {
        if (message.startsWith(PREFIX)) {
            apply(() -> SlotStates.parse(message.substring(PREFIX.length())));
        }
    }

    /** A full sync skips a part of the stream, and with it the start or end of any move. */
    void onDataReplaced() {
        slots.given().stale().stream().forEach(slots.given()::clearStale);
        apply(() -> SlotStates.ALL_CLOSED);
        if (node.replication().history().isRecording()) {
            apply(() -> SnapshotFacts.slotStates(node.settings().persistence.loadedFacts()));
        }
    }

    private void apply(Supplier<SlotStates> parser) {
        SlotStates states;
        try {
            states = parser.get();
        } catch (IllegalArgumentException e) {
            node.log().warning("Ignoring the primary's slot states: " + e.getMessage());
            return;
        }
        driver.input(protocol -> protocol.administer(_ -> states.applyTo(protocol.topology())));
    }
}
