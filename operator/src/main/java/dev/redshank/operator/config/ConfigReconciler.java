package dev.redshank.operator.config;

import dev.redshank.operator.kube.ActionRequiredException;
import dev.redshank.operator.kube.ProblemCollector;
import dev.redshank.operator.nodes.AppliedSettings;
import dev.redshank.operator.nodes.AppliedSettings.Kind;
import dev.redshank.operator.nodes.ConfigClient;
import dev.redshank.operator.resources.MemoryFit;
import dev.redshank.operator.resources.NodeConfig;
import dev.redshank.operator.resources.NodeFiles;
import dev.redshank.operator.status.ClusterEvent;
import dev.redshank.operator.status.ReconcileProblem;
import dev.redshank.operator.topology.ObservedTopology;
import dev.redshank.operator.topology.PodState;
import dev.redshank.operator.topology.ServerState;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;

/**
 * Applies spec.config to the nodes. A changed setting is first tried on one of them, so that an invalid one never
 * reaches the file that pods start from.
 */
public record ConfigReconciler(
        ConfigClient client, AppliedSettings applied, ProblemCollector problems, Consumer<ClusterEvent> events) {

    /** Returns the config that pods should start from next, and records an event if it differs from the accepted one. */
    public NodeConfig next(ObservedTopology topology, boolean podsCrash, NodeConfig accepted) {
        int syncReplicas = topology.quorums().syncReplicasToSet(accepted.syncReplicas());
        SortedMap<String, String> wanted = accepted.next(topology.desired().spec(), syncReplicas);
        new MemoryFit(topology)
                .whyMaxmemoryIsTooLow(wanted.getOrDefault("maxmemory", "0"))
                .ifPresent(shards -> {
                    problems.report(new ReconcileProblem(
                            "NotEnoughMemory", "spec.config.maxmemory is held back, because " + shards));
                    wanted.compute("maxmemory", (name, _) -> accepted.settings().get(name));
                });
        NodeConfig config = validate(topology.nodes(), podsCrash, accepted, wanted);
        if (!config.equals(accepted)) {
            boolean live = config.revision() == accepted.revision();
            events.accept(new ClusterEvent(
                    false,
                    "ConfigChanged",
                    live ? "Applying spec.config without a restart" : "spec.config needs a restart of the pods"));
        }
        return config;
    }

    /**
     * Returns the zones for {@link NodeFiles}. Writes begin to need two zones only when every shard can meet that, and
     * from then on only the spec ends it.
     */
    public NavigableSet<String> nextZones(ObservedTopology topology, NavigableSet<String> stored) {
        NavigableSet<String> zones = new TreeSet<>();
        if (topology.zones().areRequired()
                && (!stored.isEmpty() || topology.zones().canBeRequired())) {
            zones.addAll(stored);
            topology.pods().stream()
                    .map(PodState::zone)
                    .filter(zone -> !zone.isEmpty())
                    .forEach(zones::add);
        }
        return zones;
    }

    /** Returns the accepted config plus those wanted changes that a node accepts. */
    NodeConfig validate(
            List<ServerState> nodes, boolean podsCrash, NodeConfig accepted, SortedMap<String, String> wanted) {
        if (nodes.isEmpty()) {
            // There is no node to try it on. If the pods crash, the change may be the correction that lets them start.
            boolean corrected = podsCrash && !wanted.equals(accepted.settings());
            return corrected ? new NodeConfig(wanted, accepted.revision() + 1) : accepted;
        }
        // Prefer an updated pod, which knows the new image's directives, and then a replica, which has less to lose.
        ServerState trialNode = Collections.min(
                nodes,
                Comparator.comparing((ServerState node) -> node.pod().outdated())
                        .thenComparing(ServerState::isPrimary));
        SortedMap<String, String> result = new TreeMap<>(accepted.settings());
        // Removing a directive needs a restart, because only a new process knows its default.
        boolean restart = result.keySet().retainAll(wanted.keySet());
        for (var setting : wanted.entrySet()) {
            if (setting.getValue().equals(result.get(setting.getKey()))) {
                continue;
            }
            ConfigClient.Outcome outcome = client.set(trialNode, setting.getKey(), setting.getValue());
            if (outcome instanceof ConfigClient.Rejected rejected) {
                problems.report(rejection(setting.getKey(), rejected).problem());
            } else {
                result.put(setting.getKey(), setting.getValue());
                restart |= outcome instanceof ConfigClient.NeedsRestart;
            }
        }
        return new NodeConfig(result, accepted.revision() + (restart ? 1 : 0));
    }

    public void apply(List<ServerState> nodes, NodeConfig config) {
        nodes.forEach(node -> ensure(node, Kind.CONFIG, config.settings()));
    }

    /**
     * Sets the addresses that each node announces. The external addresses are keyed by pod
     *     name.
     */
    public void applyAddresses(List<ServerState> nodes, boolean announceIp, Map<String, String> externalAddresses) {
        for (ServerState node : nodes) {
            Map<String, String> directives = new TreeMap<>();
            if (announceIp) {
                directives.put("cluster-announce-ip", node.pod().ip());
            }
            Optional.ofNullable(externalAddresses.get(node.name()))
                    .ifPresent(address -> directives.put(NodeConfig.ANNOUNCE_EXTERNAL, address));
            ensure(node, Kind.ADDRESSES, directives);
        }
    }

    /** Gives each node that knows zones its own, and the number of zones that a write needs. */
    public void applyZones(List<ServerState> nodes, int syncZones) {
        for (ServerState node : nodes) {
            if (node.info().zone().isPresent()) {
                problems.attempt("Setting the zones of " + node.name(), () -> applyZones(node, syncZones));
            }
        }
    }

    private void applyZones(ServerState node, int syncZones) {
        if (!node.pod().zone().isEmpty() && !node.hasItsZone()) {
            client.setAll(node, Map.of(NodeConfig.ZONE, node.pod().zone()));
        }
        // A change of role sends the value again, as it does sync-replicas.
        applied.ensure(
                node,
                Kind.SYNC_ZONES,
                List.of(syncZones, node.isPrimary()),
                () -> client.setAll(node, Map.of(NodeConfig.SYNC_ZONES, Integer.toString(syncZones))));
    }

    private void ensure(ServerState node, Kind kind, Map<String, String> directives) {
        // A change of role sends the config again, because a promoted node takes on its shard's sync-replicas, which
        // the spec may have just turned off.
        Object content = kind == Kind.CONFIG ? List.of(directives, node.isPrimary()) : directives;
        problems.attempt(
                "Configuring " + node.name(), () -> applied.ensure(node, kind, content, () -> send(node, directives)));
    }

    /** Sets each directive. Rejections by an outdated pod are ignored, since its release may not know the directive. */
    private void send(ServerState node, Map<String, String> directives) {
        List<ActionRequiredException> refusals = new ArrayList<>();
        directives.forEach((directive, value) -> {
            if (client.set(node, directive, value) instanceof ConfigClient.Rejected rejected
                    && !node.pod().outdated()) {
                refusals.add(rejection(directive, rejected));
            }
        });
        if (!refusals.isEmpty()) {
            throw refusals.getFirst();
        }
    }

    private static ActionRequiredException rejection(String directive, ConfigClient.Rejected rejected) {
        return new ActionRequiredException(
                "ConfigRejected", "Correct or remove spec.config." + directive + ": " + rejected.cause());
    }
}
