package dev.redshank.feature.cluster;

import dev.redshank.cluster.slots.SlotStates;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.store.Keyspace;
import java.util.LinkedHashMap;
import java.util.Map;

/** What a cluster node adds to its snapshots, as auxiliary fields: its id, and its {@link SlotStates}. */
final class SnapshotAuxFields {
    private static final String NODE = "redshank-node";
    private static final String PIECES = "redshank-slot-states";
    private static final String VALKEY_STATES = "cluster-slot-states";

    /** The states are split into pieces of this length, because the RDB reader skips longer auxiliary fields. */
    private static final int PIECE_LENGTH = 4096;

    private SnapshotAuxFields() {}

    static Map<String, String> of(Topology topology, Keyspace keyspace) {
        Map<String, String> auxFields = new LinkedHashMap<>();
        auxFields.put(NODE, topology.myself().id().text());
        String states = SlotStates.of(topology.slots(), SlotStates.ALL_SLOTS, slot -> keyspace.keysInSlot(slot) > 0)
                .text();
        int pieces = Math.ceilDiv(states.length(), PIECE_LENGTH);
        auxFields.put(PIECES, Integer.toString(pieces));
        for (int i = 0; i < pieces; i++) {
            int end = Math.min(states.length(), (i + 1) * PIECE_LENGTH);
            auxFields.put(PIECES + "-" + i, states.substring(i * PIECE_LENGTH, end));
        }
        return auxFields;
    }

    /** Throws {@link IllegalArgumentException} if they are damaged. */
    static SlotStates slotStates(Map<String, String> auxFields) {
        if (!auxFields.containsKey(PIECES)) {
            return SlotStates.parseValkey(auxFields.getOrDefault(VALKEY_STATES, ""));
        }
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < Integer.parseInt(auxFields.get(PIECES)); i++) {
            String piece = auxFields.get(PIECES + "-" + i);
            if (piece == null) {
                throw new IllegalArgumentException("the snapshot lacks a part of them");
            }
            text.append(piece);
        }
        return SlotStates.parse(text.toString());
    }

    /** A file that this node did not write is being restored, and its keys are not those that the node gave away. */
    static void onLoadedAtStart(Map<String, String> auxFields, Topology topology) {
        if (!auxFields.isEmpty() && !topology.myself().id().text().equals(auxFields.get(NODE))) {
            topology.slots().migratedAway().clear();
        }
    }
}
