package dev.redshank.simulation.defaultmode;

import static dev.redshank.rig.ClusterViews.idOf;
import static dev.redshank.rig.ClusterViews.myself;
import static dev.redshank.rig.ClusterViews.topology;

import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.rig.RigNode;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Knows whether a copy that missed an atomic move has become a shard's data, as it can in any asynchronous failover. A
 * move does not wait for a member that has failed or has not yet joined the shard.
 */
final class StaleCopies {
    private final List<RigNode> nodes;
    private final Map<RigNode, NodeId> ids = new HashMap<>();
    private final Map<RigNode, NodeId> shards = new HashMap<>();
    private final Set<RigNode> stale = new HashSet<>();
    private final Set<RigNode> replicas = new HashSet<>();
    private boolean promoted;

    StaleCopies(List<RigNode> nodes) {
        this.nodes = nodes;
        nodes.forEach(node -> ids.put(node, idOf(node)));
        nodes.forEach(this::afterTurn);
    }

    void afterTurn(RigNode node) {
        ClusterMember myself = myself(node);
        NodeId formerShard = shards.put(node, myself.shardId());
        if (formerShard != null && !formerShard.equals(myself.shardId())) {
            stale.add(node);
        }
        if (!myself.isPrimary()) {
            replicas.add(node);
        } else if (replicas.remove(node)) {
            promoted |= stale.contains(node);
        } else if (!node.keyspace().database(0).auxFields().isEmpty()) {
            // Outside durable mode the only such fields are the records of open moves.
            nodes.stream().filter(other -> isPassedOver(node, other)).forEach(stale::add);
        }
    }

    boolean hasOneBeenPromoted() {
        return promoted || stale.stream().anyMatch(node -> myself(node).isVoter());
    }

    private boolean isPassedOver(RigNode primary, RigNode other) {
        NodeId shard = shards.get(primary);
        if (!shard.equals(shards.get(other))) {
            return false;
        }
        ClusterMember view = topology(primary).find(ids.get(other));
        return view.isFailed() || !view.shardId().equals(shard);
    }
}
