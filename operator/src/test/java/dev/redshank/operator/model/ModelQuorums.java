package dev.redshank.operator.model;

import dev.redshank.operator.topology.DurabilityInfo;
import dev.redshank.operator.topology.NodeInfo.Link;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Durable mode: a replica joins its primary's quorum once it is in sync, and stays until it is forgotten. */
final class ModelQuorums {
    int syncReplicas;
    private final Collection<ModelNode> nodes;

    ModelQuorums(Collection<ModelNode> nodes) {
        this.nodes = nodes;
    }

    void tick() {
        for (ModelNode primary : nodes) {
            if (primary.running && primary.primaryId == null) {
                Set<String> members = new HashSet<>(primary.quorum);
                members.retainAll(primary.peers.keySet());
                members.add(primary.id);
                linked(primary).forEach(replica -> members.add(replica.id));
                primary.quorum = members;
                linked(primary).forEach(replica -> replica.quorum = members);
            }
        }
    }

    DurabilityInfo of(ModelNode node) {
        if (syncReplicas == 0) {
            return DurabilityInfo.OFF;
        }
        boolean leads = node.primaryId == null;
        return new DurabilityInfo(
                leads && linked(node).size() < syncReplicas ? "too_few_replicas" : "ok",
                1,
                leads || node.link != Link.NEVER_UP,
                node.quorum.size() > syncReplicas
                        ? List.of(new DurabilityInfo.Quorum(syncReplicas, node.quorum))
                        : List.of());
    }

    /** Whether a shard that takes writes would stop without this replica. */
    boolean dependsOn(ModelNode replica) {
        return nodes.stream()
                .filter(primary -> !primary.slots.isEmpty())
                .map(this::linked)
                .anyMatch(linked -> linked.size() == syncReplicas && linked.contains(replica));
    }

    private List<ModelNode> linked(ModelNode primary) {
        return nodes.stream()
                .filter(node -> primary.id.equals(node.primaryId) && node.link == Link.UP)
                .toList();
    }
}
