package dev.redshank.transfer.net;

import dev.redshank.common.nodes.ClusterNodesLine;
import dev.redshank.common.slots.SlotSet;
import dev.redshank.transfer.report.Words;
import java.io.IOException;
import java.util.BitSet;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One server in a layout. Only the answering node's own entry has the slots that it is migrating away. */
public record Member(
        String id,
        Address address,
        boolean myself,
        boolean failed,
        @Nullable String primaryId,
        BitSet slots,
        Map<Integer, String> migrating) {

    public static BitSet allSlots() {
        return SlotSet.ALL.toBitSet();
    }

    /** Reads a line of CLUSTER NODES. */
    static Member parse(String line, Address asked) throws IOException {
        try {
            ClusterNodesLine node = ClusterNodesLine.parse(line);
            return new Member(
                    node.id(),
                    new Address(node.ip().isEmpty() ? asked.host() : node.ip(), node.port()),
                    node.isMyself(),
                    node.hasFailed() || node.hasNoAddress() || node.isHandshake(),
                    node.primaryId(),
                    node.slots().toBitSet(),
                    node.migrating());
        } catch (IllegalArgumentException e) {
            throw new IOException(asked + " described a node as " + Words.quote(line), e);
        }
    }
}
