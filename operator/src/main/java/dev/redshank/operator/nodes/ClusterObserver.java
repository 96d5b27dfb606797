package dev.redshank.operator.nodes;

import dev.redshank.operator.topology.Inventory;
import dev.redshank.operator.topology.NodeView;
import dev.redshank.operator.topology.Observation;
import dev.redshank.operator.topology.PeerView;
import dev.redshank.operator.topology.PodIndex;
import dev.redshank.operator.topology.PodState;
import dev.redshank.operator.topology.ServerState;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Gatherers;
import java.util.stream.Stream;

/** Reads CLUSTER NODES and INFO from the node in every running pod. */
public final class ClusterObserver {
    private static final int MAX_PARALLEL = 64;
    private static final int MAX_ROUNDS = 10;

    private final NodeConnections connections;
    private final Map<PodIndex, String> errors = new ConcurrentHashMap<>();

    private ClusterObserver(NodeConnections connections) {
        this.connections = connections;
    }

    public static Observation observe(NodeConnections connections, Inventory inventory) {
        ClusterObserver observer = new ClusterObserver(connections);
        List<ServerState> nodes = observer.snapshot(inventory.pods().stream()
                .filter(pod -> pod.state() == PodState.Phase.RUNNING)
                .toList());
        return new Observation(inventory, nodes, Map.copyOf(observer.errors));
    }

    /**
     * Reads all nodes until each reports the same role and slots twice in a row. Nodes answer at slightly different
     * moments, so a single round during a failover could show a shard with no primary at all.
     */
    private List<ServerState> snapshot(List<PodState> pods) {
        List<ServerState> previous = ask(pods, pod -> {
            connections.connect(pod);
            return read(pod);
        });
        for (int round = 1; round < MAX_ROUNDS; round++) {
            List<ServerState> current =
                    ask(previous.stream().map(ServerState::pod).toList(), this::read);
            if (selfViews(current).equals(selfViews(previous))) {
                return current;
            }
            previous = current;
        }
        throw new NodeException("the nodes keep changing their roles or slots", false);
    }

    private static List<PeerView> selfViews(List<ServerState> nodes) {
        return nodes.stream().map(node -> node.view().self()).toList();
    }

    private List<ServerState> ask(List<PodState> pods, Function<PodState, ServerState> question) {
        Function<PodState, Optional<ServerState>> attempt = pod -> tryRead(pod, question);
        Stream<Optional<ServerState>> answers = connections.isThreadSafe()
                ? pods.stream().gather(Gatherers.mapConcurrent(MAX_PARALLEL, attempt))
                : pods.stream().map(attempt);
        return answers.flatMap(Optional::stream).toList();
    }

    private Optional<ServerState> tryRead(PodState pod, Function<PodState, ServerState> question) {
        try {
            return Optional.of(question.apply(pod));
        } catch (NodeException | IllegalArgumentException e) {
            errors.put(pod.index(), String.valueOf(e.getMessage()));
            return Optional.empty();
        }
    }

    private ServerState read(PodState pod) {
        return connections.call(pod, jedis -> {
            NodeView view = NodeReplies.view(jedis.clusterNodes());
            if (!(view.hostname() + ".").startsWith(pod.hostname() + ".")) {
                throw new NodeException("its address is answered by '" + view.hostname() + "'", false);
            }
            return new ServerState(pod, view, NodeReplies.info(jedis.info() + "\n" + jedis.clusterInfo()));
        });
    }
}
