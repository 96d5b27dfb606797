package dev.redshank.cluster.bus;

import dev.redshank.cluster.topology.NodeId;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The optional parts of a heartbeat. Names are empty when absent; {@code bans} gives the seconds left of each. */
public record Extensions(
        String hostname, String humanName, @Nullable NodeId shardId, Map<NodeId, Long> bans) {
    public static final Extensions NONE = new Extensions("", "", null, Map.of());
}
