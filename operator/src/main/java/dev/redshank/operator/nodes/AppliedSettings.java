package dev.redshank.operator.nodes;

import dev.redshank.operator.topology.ServerState;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Remembers which settings each server process has been sent. A restarted server gets them all again, because its
 * mounted files may be a minute old.
 */
public final class AppliedSettings {
    public enum Kind {
        CONFIG,
        USERS,
        PEER_SECRETS,
        ADDRESSES,
        SYNC_ZONES
    }

    private final Map<String, Map<Kind, Object>> byRunId = new HashMap<>();

    public boolean has(ServerState node, Kind kind, Object content) {
        return content.equals(
                byRunId.getOrDefault(node.info().runId(), Map.of()).get(kind));
    }

    /**
     * Runs {@code send} unless the node has this content already. If it throws, the next reconciliation sends again.
     */
    public void ensure(ServerState node, Kind kind, Object content, Runnable send) {
        if (!has(node, kind, content)) {
            send.run();
            byRunId.computeIfAbsent(node.info().runId(), _ -> new EnumMap<>(Kind.class))
                    .put(kind, content);
        }
    }

    public void retainOnly(List<ServerState> nodes) {
        byRunId.keySet()
                .retainAll(nodes.stream().map(node -> node.info().runId()).collect(Collectors.toSet()));
    }
}
