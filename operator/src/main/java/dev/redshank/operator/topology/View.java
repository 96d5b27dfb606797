package dev.redshank.operator.topology;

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
public record View(
        Peer self,
        String hostname,
        Map<String, Peer> peers,
        Set<String> handshakes,
        Map<Integer, String> importing,
        Map<Integer, String> migrating) {

    public Slots openSlots() {
        return slotsOf(importing).plus(slotsOf(migrating));
    }

    /** The slots that this node could serve or redirect. */
    public Slots assignedSlots() {
        return peers.values().stream().map(Peer::slots).reduce(self.slots(), Slots::plus);
    }

    private static Slots slotsOf(Map<Integer, String> open) {
        return Slots.of(open.keySet().stream().mapToInt(Integer::intValue));
    }
}
