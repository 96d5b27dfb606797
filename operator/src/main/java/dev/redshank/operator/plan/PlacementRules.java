package dev.redshank.operator.plan;

import dev.redshank.operator.topology.ObservedTopology;
import dev.redshank.operator.topology.PodState;
import dev.redshank.operator.topology.ServerState;
import dev.redshank.operator.topology.WorkerNode;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.stream.Stream;

/** Places the primaries: none on a worker node that is being drained, and evenly over zones and worker nodes. */
final class PlacementRules {
    /** A handover that would move one primary from one zone or host to another. */
    private record Edge(String from, String to, ServerState replica) {}

    private PlacementRules() {}

    /** Fails over before the eviction, so that the shard and its vote stay available throughout a drain. */
    static Optional<Step> evacuate(ObservedTopology topology) {
        if (!topology.isStable()) {
            return Optional.empty();
        }
        return topology.owners().stream()
                .filter(owner -> owner.pod().host().state() == WorkerNode.State.DRAINING)
                .flatMap(owner -> successors(topology, owner))
                .findFirst()
                .map(Planner::handOver);
    }

    /** Balances zones first, and worker nodes only within a zone, so that the two aims cannot undo each other. */
    static Optional<Step> rebalancePrimaries(ObservedTopology topology) {
        boolean healthy = topology.isStable()
                && topology.healthProblem().isEmpty()
                && topology.pods().stream().noneMatch(PodState::outdated);
        if (!healthy || !topology.desired().spec().placement().rebalancePrimaries()) {
            return Optional.empty();
        }
        return improve(topology, WorkerNode::zone, (_, _) -> true)
                .or(() -> improve(
                        topology, WorkerNode::name, (from, to) -> from.zone().equals(to.zone())))
                .map(Planner::handOver);
    }

    /** The replicas that could take over, without those that an update or a scale-in would soon demote again. */
    private static Stream<ServerState> successors(ObservedTopology topology, ServerState owner) {
        return topology.syncedReplicas(owner).stream().filter(replica -> {
            PodState pod = replica.pod();
            return pod.host().state() == WorkerNode.State.READY
                    && pod.fault() == PodState.Fault.NONE
                    && (!pod.outdated() || owner.pod().outdated())
                    && pod.index().ordinal() < ScalingRules.wantedSize(topology, pod.shard());
        });
    }

    /**
     * Finds the next handover, where only a chain of them may help. It takes the shortest chain from one place to
     * another with at least two primaries fewer, and returns its last link. That leaves a shorter chain, so repeating
     * it ends.
     */
    private static Optional<ServerState> improve(
            ObservedTopology topology,
            Function<WorkerNode, String> place,
            BiPredicate<WorkerNode, WorkerNode> allowed) {
        Map<String, Integer> loads = new TreeMap<>();
        List<Edge> edges = new ArrayList<>();
        for (ServerState owner : topology.owners()) {
            WorkerNode from = owner.pod().host();
            loads.merge(place.apply(from), 1, Integer::sum);
            if (topology.desired().stablePrimaries().contains(owner.name())) {
                successors(topology, owner)
                        .filter(replica -> allowed.test(from, replica.pod().host()))
                        .forEach(replica -> edges.add(new Edge(
                                place.apply(from), place.apply(replica.pod().host()), replica)));
            }
        }
        return loads.keySet().stream()
                .map(start -> shortestChain(start, loads, edges))
                .filter(chain -> !chain.isEmpty())
                .min(Comparator.comparingInt(List::size))
                .map(chain -> chain.getLast().replica());
    }

    private static List<Edge> shortestChain(String start, Map<String, Integer> loads, List<Edge> edges) {
        Map<String, List<Edge>> chains = new HashMap<>(Map.of(start, List.of()));
        Queue<String> frontier = new ArrayDeque<>(List.of(start));
        while (!frontier.isEmpty()) {
            String here = frontier.remove();
            for (Edge edge : edges) {
                if (edge.from().equals(here) && !chains.containsKey(edge.to())) {
                    List<Edge> chain = new ArrayList<>(chains.getOrDefault(here, List.of()));
                    chain.add(edge);
                    if (loads.getOrDefault(edge.to(), 0) <= loads.getOrDefault(start, 0) - 2) {
                        return chain;
                    }
                    chains.put(edge.to(), chain);
                    frontier.add(edge.to());
                }
            }
        }
        return List.of();
    }
}
