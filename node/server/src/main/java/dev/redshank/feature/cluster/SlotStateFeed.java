package dev.redshank.feature.cluster;

import dev.redshank.cluster.slots.SlotStates;
import dev.redshank.cluster.topology.SlotTable;
import dev.redshank.common.slots.SlotSet;
import dev.redshank.engine.CallStack;
import dev.redshank.engine.Pauses;
import dev.redshank.feature.bus.ClusterDriver;
import dev.redshank.feature.persistence.Dataset;
import dev.redshank.feature.replication.Replication;
import java.util.BitSet;
import java.util.function.Supplier;

/**
 * Keeps a replica's {@link SlotStates} equal to its primary's. They travel in order with the keys: in the snapshot of a
 * full sync, and in the stream as the message of a PING, which Redis, Valkey and earlier releases ignore.
 */
public final class SlotStateFeed {
    private static final String PREFIX = "redshank-slot-states ";

    private final Dataset dataset;
    private final CallStack callStack;
    private final Pauses pauses;
    private final Replication replication;
    private final ClusterDriver driver;
    private final SlotTable slots;
    private final BitSet unsent = new BitSet();

    public SlotStateFeed(
            ClusterDriver driver, Dataset dataset, CallStack callStack, Pauses pauses, Replication replication) {
        this.dataset = dataset;
        this.callStack = callStack;
        this.pauses = pauses;
        this.replication = replication;
        this.driver = driver;
        this.slots = driver.protocol().topology().slots();
    }

    /** Sends what has changed, between commands. While writes are paused the offset must stand still. */
    void sendChanges() {
        if (!callStack.isRunning() && !pauses.writesArePaused()) {
            sendNow();
        }
    }

    /** Nothing enters the stream while no replica is connected, so one that resumes may have missed any change. */
    void onReplicaAttached() {
        unsent.set(0, SlotSet.SLOT_COUNT);
        if (!pauses.writesArePaused()) {
            sendNow();
        }
    }

    void sendNow() {
        slots.migrating().drainChanges(unsent);
        slots.importing().drainChanges(unsent);
        slots.migratedAway().drainAdded(unsent);
        if (!unsent.isEmpty()) {

            SlotStates states = SlotStates.of(
                    slots, SlotSet.copyOf(unsent), slot -> dataset.keyspace().keysInSlot(slot) > 0);
            replication.sendToReplicas("PING", PREFIX + states.text());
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
        slots.migratedAway().stale().stream().forEach(slots.migratedAway()::clearStale);
        apply(() -> SlotStates.ALL_CLOSED);
        if (replication.history().isRecording()) {
            apply(() -> SnapshotAuxFields.slotStates(dataset.loadedAux()));
        }
    }

    private void apply(Supplier<SlotStates> parser) {
        SlotStates states;
        try {
            states = parser.get();
        } catch (IllegalArgumentException e) {
            dataset.log().warning("Ignoring the primary's slot states: " + e.getMessage());
            return;
        }
        driver.input(protocol -> protocol.administer(_ -> states.applyTo(protocol.topology())));
    }
}
