package dev.redshank.operator.topology;

import dev.redshank.common.slots.SlotSet;
import java.util.Map;
import java.util.Set;

/**
 * One node's view of the cluster, from its CLUSTER NODES.
 *
 * @param peers the other nodes by id
 * @param handshakes the addresses with which it is still in a handshake
 * @param importing for each slot that this node is importing, the id of the source
 * @param migrating for each slot that this node is migrating, the id of the target
 */
public record NodeView(
        PeerView self,
        String hostname,
        Map<String, PeerView> peers,
        Set<String> handshakes,
        Map<Integer, String> importing,
        Map<Integer, String> migrating) {

    public SlotSet openSlots() {
        return slotsOf(importing).plus(slotsOf(migrating));
    }

    /** The slots that this node could serve or redirect. */
    public SlotSet assignedSlots() {
        return peers.values().stream().map(PeerView::slots).reduce(self.slots(), SlotSet::plus);
    }

    private static SlotSet slotsOf(Map<Integer, String> open) {
        return SlotSet.of(open.keySet().stream().mapToInt(Integer::intValue));
    }
}
