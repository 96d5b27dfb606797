package dev.redshank.operator.reconcile;

import dev.redshank.operator.nodes.Settings;
import dev.redshank.operator.reconcile.Deliveries.Topic;
import dev.redshank.operator.resources.NodeConfig;
import dev.redshank.operator.topology.Node;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Applies spec.config to the nodes. A changed setting is first tried on one of them, so that an invalid one never
 * reaches the file that pods start from.
 */
record ConfigSync(Settings settings, Deliveries deliveries, Chores chores) {

    /** Returns the accepted config plus those wanted changes that a node accepts. */
    NodeConfig vet(List<Node> nodes, boolean podsCrash, NodeConfig accepted, SortedMap<String, String> wanted) {
        if (nodes.isEmpty()) {
            // There is no node to try it on. If the pods crash, the change may be the correction that lets them start.
            boolean corrected = podsCrash && !wanted.equals(accepted.settings());
            return corrected ? new NodeConfig(wanted, accepted.revision() + 1) : accepted;
        }
        // Prefer an updated pod, which knows the new image's directives, and then a replica, which has less to lose.
        Node judge = Collections.min(
                nodes,
                Comparator.comparing((Node node) -> node.pod().outdated()).thenComparing(Node::isPrimary));
        SortedMap<String, String> result = new TreeMap<>(accepted.settings());
        // Removing a directive needs a restart, because only a new process knows its default.
        boolean restart = result.keySet().retainAll(wanted.keySet());
        for (var setting : wanted.entrySet()) {
            if (setting.getValue().equals(result.get(setting.getKey()))) {
                continue;
            }
            Settings.Outcome outcome = settings.set(judge, setting.getKey(), setting.getValue());
            if (outcome instanceof Settings.Rejected rejected) {
                chores.report(rejection(setting.getKey(), rejected).problem());
            } else {
                result.put(setting.getKey(), setting.getValue());
                restart |= outcome instanceof Settings.NeedsRestart;
            }
        }
        return new NodeConfig(result, accepted.revision() + (restart ? 1 : 0));
    }

    void spread(List<Node> nodes, NodeConfig config) {
        nodes.forEach(node -> deliver(node, Topic.CONFIG, config.settings()));
    }

    /**
     * Sets the addresses that each node announces. The external addresses are keyed by pod
     *     name.
     */
    void spreadAddresses(List<Node> nodes, boolean announceIp, Map<String, String> externalAddresses) {
        for (Node node : nodes) {
            Map<String, String> directives = new TreeMap<>();
            if (announceIp) {
                directives.put("cluster-announce-ip", node.pod().ip());
            }
            Optional.ofNullable(externalAddresses.get(node.name()))
                    .ifPresent(address -> directives.put(NodeConfig.ANNOUNCE_EXTERNAL, address));
            deliver(node, Topic.ADDRESSES, directives);
        }
    }

    private void deliver(Node node, Topic topic, Map<String, String> directives) {
        // A change of role sends the config again, because a promoted node takes on its shard's sync-replicas, which
        // the spec may have just turned off.
        Object content = topic == Topic.CONFIG ? List.of(directives, node.isPrimary()) : directives;
        chores.attempt(
                "Configuring " + node.name(),
                () -> deliveries.ensure(node, topic, content, () -> send(node, directives)));
    }

    /** Sets each directive. Rejections by an outdated pod are ignored, since its release may not know the directive. */
    private void send(Node node, Map<String, String> directives) {
        List<Refusal> refusals = new ArrayList<>();
        directives.forEach((directive, value) -> {
            if (settings.set(node, directive, value) instanceof Settings.Rejected rejected
                    && !node.pod().outdated()) {
                refusals.add(rejection(directive, rejected));
            }
        });
        if (!refusals.isEmpty()) {
            throw refusals.getFirst();
        }
    }

    private static Refusal rejection(String directive, Settings.Rejected rejected) {
        return new Refusal("ConfigRejected", "Correct or remove spec.config." + directive + ": " + rejected.cause());
    }
}
