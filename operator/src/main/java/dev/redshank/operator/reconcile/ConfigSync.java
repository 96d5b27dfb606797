package dev.redshank.operator.reconcile;

import dev.redshank.operator.nodes.Settings;
import dev.redshank.operator.resources.NodeConfig;
import dev.redshank.operator.status.Problem;
import dev.redshank.operator.topology.Node;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * Takes spec.config to the nodes. A changed setting is first tried on one of them, so that one which is invalid never
 * reaches the file that pods start from.
 */
final class ConfigSync {
    private static final int MAX_REMEMBERED_PROCESSES = 10_000;

    /** By run id. Forgetting an entry only means that the same settings are sent again. */
    private final Map<String, NodeConfig> sent = Collections.synchronizedMap(new LinkedHashMap<>(16, 0.75f, true) {
        @Override
        protected boolean removeEldestEntry(Map.Entry<String, NodeConfig> eldest) {
            return size() > MAX_REMEMBERED_PROCESSES;
        }
    });

    /** The accepted config plus those changes that a node takes. There must be a node. */
    static NodeConfig vet(
            Settings settings,
            List<Node> nodes,
            NodeConfig accepted,
            SortedMap<String, String> wanted,
            Consumer<Problem> problems) {
        // An updated pod knows the directives of the new image; a replica has less to lose.
        Node judge = Collections.min(
                nodes,
                Comparator.comparing((Node node) -> node.pod().outdated()).thenComparing(Node::isPrimary));
        SortedMap<String, String> result = new TreeMap<>(accepted.settings());
        // Only a fresh process knows a directive's default.
        boolean restart = result.keySet().retainAll(wanted.keySet());
        for (var setting : wanted.entrySet()) {
            if (setting.getValue().equals(result.get(setting.getKey()))) {
                continue;
            }
            Settings.Outcome outcome = settings.set(judge, setting.getKey(), setting.getValue());
            if (outcome instanceof Settings.Rejected rejected) {
                problems.accept(rejection(setting.getKey(), rejected));
            } else {
                result.put(setting.getKey(), setting.getValue());
                restart |= outcome instanceof Settings.NeedsRestart;
            }
        }
        return new NodeConfig(result, accepted.revision() + (restart ? 1 : 0));
    }

    /** Covers restarted processes too, because a mounted ConfigMap can lag by a minute or more. */
    void spread(Settings settings, List<Node> nodes, NodeConfig config, Consumer<Problem> problems) {
        for (Node node : nodes) {
            if (!config.equals(sent.get(node.vitals().runId())) && send(settings, node, config, problems)) {
                sent.put(node.vitals().runId(), config);
            }
        }
    }

    private static boolean send(Settings settings, Node node, NodeConfig config, Consumer<Problem> problems) {
        boolean taken = true;
        for (var setting : config.settings().entrySet()) {
            if (settings.set(node, setting.getKey(), setting.getValue()) instanceof Settings.Rejected rejected
                    && !node.pod().outdated()) {
                problems.accept(rejection(setting.getKey(), rejected));
                taken = false;
            }
        }
        return taken;
    }

    private static Problem rejection(String directive, Settings.Rejected rejected) {
        return new Problem("ConfigRejected", "Correct or remove spec.config." + directive + ": " + rejected.cause());
    }
}
