package dev.redshank.transfer.net;

import dev.redshank.common.nodes.ClusterNodesLine;
import dev.redshank.common.slots.SlotSet;
import dev.redshank.transfer.report.MessageText;
import java.io.IOException;
import java.util.BitSet;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One server in a layout. Only the answering node's own entry has the slots that it is migrating away. */
public record LayoutEntry(
        String id,
        ServerAddress address,
        boolean myself,
        boolean failed,
        @Nullable String primaryId,
        BitSet slots,
        Map<Integer, String> migrating) {

    public static BitSet allSlots() {
        return SlotSet.ALL.toBitSet();
    }

    /** Reads a line of CLUSTER NODES. */
    static LayoutEntry parse(String line, ServerAddress asked) throws IOException {
        try {
            ClusterNodesLine node = ClusterNodesLine.parse(line);
            return new LayoutEntry(
                    node.id(),
                    new ServerAddress(node.ip().isEmpty() ? asked.host() : node.ip(), node.port()),
                    node.isMyself(),
                    node.hasFailed() || node.hasNoAddress() || node.isHandshake(),
                    node.primaryId(),
                    node.slots().toBitSet(),
                    node.migrating());
        } catch (IllegalArgumentException e) {
            throw new IOException(asked + " described a node as " + MessageText.quote(line), e);
        }
    }
}
