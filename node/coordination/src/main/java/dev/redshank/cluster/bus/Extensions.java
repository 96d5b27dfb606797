package dev.redshank.cluster.bus;

import dev.redshank.cluster.topology.NodeId;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The optional parts of a heartbeat. Names are empty when absent; {@code bans} gives the seconds left of each.
 * {@code external} is null when the sender says nothing of its external address, and empty when it has none.
 */
public record Extensions(
        String hostname,
        String humanName,
        @Nullable NodeId shardId,
        Map<NodeId, Long> bans,
        @Nullable String external) {
    public static final Extensions NONE = new Extensions("", "", null, Map.of(), null);
}
