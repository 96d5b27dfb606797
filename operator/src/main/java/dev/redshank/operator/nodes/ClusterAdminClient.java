package dev.redshank.operator.nodes;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.redshank.operator.plan.Step;
import dev.redshank.operator.time.OperatorClock;
import dev.redshank.operator.topology.NodeInfo;
import dev.redshank.operator.topology.ServerState;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Protocol;
import redis.clients.jedis.args.ClusterFailoverOption;
import redis.clients.jedis.args.ClusterResetType;

/**
 * Carries out a step on the nodes. A step that fails throws {@link NodeException}, and the next reconciliation plans
 * again.
 */
public final class ClusterAdminClient {
    /** This is a little over the five seconds after which a node gives up a manual failover. */
    private static final Duration PROMOTION_TIMEOUT = Duration.ofSeconds(6);

    private static final Duration PROMOTION_POLL = Duration.ofMillis(50);

    private final NodeConnections connections;
    private final OperatorClock clock;

    public ClusterAdminClient(NodeConnections connections, OperatorClock clock) {
        this.connections = connections;
        this.clock = clock;
    }

    public void execute(Step.OnNodes step) {
        switch (step) {
            case Step.Meet meet -> meet.requests().forEach(this::meet);
            case Step.Replicate replicate ->
                connections.run(replicate.node().pod(), jedis -> replicate(jedis, replicate));
            case Step.Reset reset ->
                connections.run(reset.node().pod(), jedis -> jedis.clusterReset(ClusterResetType.SOFT));
            case Step.Promote promote -> connections.run(promote.replica().pod(), jedis -> promote(jedis, promote));
            case Step.Assign assign -> assign.assignments().forEach(this::addSlots);
            case Step.MigrateSlots move -> move(move);
            case Step.CloseSlots close -> new KeyByKeyMigrator(connections, clock).close(close);
            case Step.Forget forget -> forget.nodes().forEach(node -> forget(node, forget.id()));
        }
    }

    /** Renews a primary's lease. A refusal is ignored: it means that the node is no longer the primary. */
    public void grantLease(ServerState node, NodeInfo.Lease lease) {
        try {
            connections.run(
                    node.pod(),
                    jedis -> jedis.sendCommand(Protocol.Command.CLUSTER, "LEASE", Long.toString(lease.clockMs())));
        } catch (NodeException e) {
            if (!e.isRefusal()) {
                throw e;
            }
        }
    }

    private void move(Step.MigrateSlots move) {
        copyFunctions(move.from(), move.to());
        if (!new AtomicSlotMigrator(connections, move, clock).advance()) {
            new KeyByKeyMigrator(connections, clock).move(move);
        }
    }

    /** Clients have loaded their functions only on the primaries that they knew. A library that the target has stays as it is. */
    private void copyFunctions(ServerState from, ServerState to) {
        Map<String, byte[]> missing = libraries(from);
        missing.keySet().removeAll(missing.isEmpty() ? Set.of() : libraries(to).keySet());
        missing.values().forEach(code -> connections.run(to.pod(), jedis -> jedis.functionLoad(code)));
    }

    /** The code by the library's name. It stays in bytes, because it need not be UTF-8. */
    private Map<String, byte[]> libraries(ServerState node) {
        Map<String, byte[]> libraries = new TreeMap<>();
        for (Object library : connections.call(node.pod(), Jedis::functionListWithCodeBinary)) {
            List<?> fields = (List<?>) library;
            libraries.put(new String((byte[]) fields.get(1), ISO_8859_1), (byte[]) fields.getLast());
        }
        return libraries;
    }

    private void meet(Step.MeetRequest request) {
        connections.run(
                request.from().pod(),
                jedis -> jedis.clusterMeet(request.to().pod().ip(), connections.port()));
    }

    private static void replicate(Jedis jedis, Step.Replicate replicate) {
        // A primary refuses to become a replica while it holds keys, even of slots that it does not own.
        if (replicate.node().isPrimary() && replicate.node().info().keys() > 0) {
            jedis.flushAll();
        }
        jedis.clusterReplicate(replicate.primary().id());
    }

    /** Starts a failover and waits for its outcome, because sending the command again would restart it. */
    private void promote(Jedis jedis, Step.Promote promote) {
        // An election may have finished since the step was planned, and its winner must not be replaced.
        if (!promote.replica()
                .replicates(String.valueOf(
                        NodeReplies.view(jedis.clusterNodes()).self().primaryId()))) {
            return;
        }
        switch (promote.how()) {
            case HANDOVER -> jedis.clusterFailover();
            case FORCE -> jedis.clusterFailover(ClusterFailoverOption.FORCE);
            case SAFE_TAKEOVER -> jedis.sendCommand(Protocol.Command.CLUSTER, "FAILOVER", "TAKEOVER", "SAFE");
            case TAKEOVER -> jedis.clusterFailover(ClusterFailoverOption.TAKEOVER);
        }
        Duration start = clock.monotonic();
        while (NodeReplies.view(jedis.clusterNodes()).self().primaryId() != null) {
            if (clock.since(start).compareTo(PROMOTION_TIMEOUT) > 0) {
                throw new NodeException("it was not elected in time", false);
            }
            clock.sleep(PROMOTION_POLL);
        }
    }

    private void addSlots(Step.Assignment assignment) {
        int[] ends = assignment.slots().ranges().stream()
                .flatMapToInt(range -> IntStream.of(range.first(), range.last()))
                .toArray();
        connections.run(assignment.primary().pod(), jedis -> jedis.clusterAddSlotsRange(ends));
    }

    private void forget(ServerState node, String id) {
        connections.run(node.pod(), jedis -> {
            // Nodes gossip a FORGET, so this node may have forgotten the id already.
            if (NodeReplies.view(jedis.clusterNodes()).peers().containsKey(id)) {
                jedis.clusterForget(id);
            }
        });
    }
}
