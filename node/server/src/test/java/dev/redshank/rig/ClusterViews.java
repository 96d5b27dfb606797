package dev.redshank.rig;

import dev.redshank.cluster.core.Move;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.NodesParser;
import dev.redshank.cluster.topology.Topology;
import java.util.List;
import java.util.Objects;

/** Looks at what a cluster node believes, without a command, so that no time passes and a frozen node answers too. */
public final class ClusterViews {
    static final String NODES_FILE = "nodes.conf";

    private ClusterViews() {}

    /** For a node that is down, this is what its nodes.conf says. */
    public static Topology topology(RigNode node) {
        return node.isRunning() ? node.process().cluster().topology().orElseThrow() : storedTopology(node);
    }

    public static ClusterMember myself(RigNode node) {
        return topology(node).myself();
    }

    public static NodeId idOf(RigNode node) {
        return myself(node).id();
    }

    /** The node's view of the other, or null if it does not know it. */
    public static ClusterMember viewOf(RigNode node, RigNode other) {
        return topology(node).find(idOf(other));
    }

    public static boolean isPrimary(RigNode node) {
        return myself(node).isPrimary();
    }

    public static boolean isReplicaOf(RigNode node, RigNode primary) {
        return idOf(primary).equals(myself(node).primaryId());
    }

    public static boolean owns(RigNode node, int slot) {
        return myself(node).slots().contains(slot);
    }

    /** Whether the node believes that it or its primary owns the slot. */
    public static boolean shardOwns(RigNode node, int slot) {
        return topology(node).primaryOrSelf(myself(node)).slots().contains(slot);
    }

    /** Whether {@code cluster_state} was ok in the node's latest turn. */
    public static boolean isOk(RigNode node) {
        return "ok".equals(node.process().cluster().infoFields().get("cluster_state"));
    }

    /** The atomic moves that are open in the node's data. */
    public static List<Move> moveRecords(RigNode node) {
        return node.keyspace().database(0).auxFields().entrySet().stream()
                .map(field -> Move.parse(field.getKey(), field.getValue()))
                .filter(Objects::nonNull)
                .toList();
    }

    static Topology storedTopology(RigNode node) {
        try {
            return NodesParser.parse(node.read(NODES_FILE));
        } catch (NodesParser.CorruptException e) {
            throw new AssertionError(node.port() + " has written a corrupt file:\n" + node.read(NODES_FILE), e);
        }
    }
}
