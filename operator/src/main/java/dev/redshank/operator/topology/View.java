package dev.redshank.operator.topology;

import java.util.Map;
import java.util.Set;

/**
 * One node's picture of the cluster.
 *
 * @param peers the other nodes by id
 * @param handshakes the addresses that it is still greeting
 * @param importing for each slot that is open towards this node, the id of its source
 * @param migrating for each slot that is open away from this node, the id of its target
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
