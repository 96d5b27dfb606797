package dev.redshank.operator.nodes;

import dev.redshank.operator.topology.Inventory;
import dev.redshank.operator.topology.Node;
import dev.redshank.operator.topology.Observation;
import dev.redshank.operator.topology.Peer;
import dev.redshank.operator.topology.Pod;
import dev.redshank.operator.topology.Seat;
import dev.redshank.operator.topology.View;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Gatherers;

/** Reads CLUSTER NODES and INFO from the node in every running pod. */
public final class Observer {
    private static final int MAX_PARALLEL = 64;
    private static final int MAX_ROUNDS = 10;

    private final Connections connections;
    private final Map<Seat, String> silences = new ConcurrentHashMap<>();

    private Observer(Connections connections) {
        this.connections = connections;
    }

    public static Observation observe(Connections connections, Inventory inventory) {
        Observer observer = new Observer(connections);
        List<Node> nodes = observer.snapshot(inventory.pods().stream()
                .filter(pod -> pod.state() == Pod.State.RUNNING)
                .toList());
        return new Observation(inventory, nodes, Map.copyOf(observer.silences));
    }

    /**
     * Reads all nodes until each reports the same role and slots twice in a row. Nodes answer at slightly different
     * moments, so a single round during a failover could show a shard with no primary at all.
     */
    private List<Node> snapshot(List<Pod> pods) {
        List<Node> previous = ask(pods, pod -> {
            connections.connect(pod);
            return read(pod);
        });
        for (int round = 1; round < MAX_ROUNDS; round++) {
            List<Node> current = ask(previous.stream().map(Node::pod).toList(), this::read);
            if (selves(current).equals(selves(previous))) {
                return current;
            }
            previous = current;
        }
        throw new NodeException("the nodes keep changing their roles or slots", false);
    }

    private static List<Peer> selves(List<Node> nodes) {
        return nodes.stream().map(node -> node.view().self()).toList();
    }

    private List<Node> ask(List<Pod> pods, Function<Pod, Node> question) {
        return pods.stream()
                .gather(Gatherers.mapConcurrent(MAX_PARALLEL, pod -> tryAsking(pod, question)))
                .flatMap(Optional::stream)
                .toList();
    }

    private Optional<Node> tryAsking(Pod pod, Function<Pod, Node> question) {
        try {
            return Optional.of(question.apply(pod));
        } catch (NodeException | IllegalArgumentException e) {
            silences.put(pod.seat(), String.valueOf(e.getMessage()));
            return Optional.empty();
        }
    }

    private Node read(Pod pod) {
        return connections.call(pod, jedis -> {
            View view = Replies.view(jedis.clusterNodes());
            if (!(view.hostname() + ".").startsWith(pod.hostname() + ".")) {
                throw new NodeException("its address is answered by '" + view.hostname() + "'", false);
            }
            return new Node(pod, view, Replies.vitals(jedis.info() + "\n" + jedis.clusterInfo()));
        });
    }
}
