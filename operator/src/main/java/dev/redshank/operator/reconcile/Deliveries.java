package dev.redshank.operator.reconcile;

import dev.redshank.operator.topology.Node;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Remembers which settings each server process has been sent. A restarted server gets them all again, because its
 * mounted files may be a minute old.
 */
final class Deliveries {
    enum Topic {
        CONFIG,
        USERS,
        PEER_SECRETS,
        ADDRESSES
    }

    private final Map<String, Map<Topic, Object>> byRunId = new HashMap<>();

    boolean has(Node node, Topic topic, Object content) {
        return content.equals(
                byRunId.getOrDefault(node.vitals().runId(), Map.of()).get(topic));
    }

    /**
     * Runs {@code send} unless the node has this content already. If it throws, the next reconciliation sends again.
     */
    void ensure(Node node, Topic topic, Object content, Runnable send) {
        if (!has(node, topic, content)) {
            send.run();
            byRunId.computeIfAbsent(node.vitals().runId(), _ -> new EnumMap<>(Topic.class))
                    .put(topic, content);
        }
    }

    void forgetAllBut(List<Node> nodes) {
        byRunId.keySet()
                .retainAll(nodes.stream().map(node -> node.vitals().runId()).collect(Collectors.toSet()));
    }
}
