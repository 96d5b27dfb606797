package dev.redshank.operator.model;

import dev.redshank.operator.topology.DurabilityInfo;
import dev.redshank.operator.topology.NodeInfo.Link;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Durable mode: a replica joins its primary's quorum once it is in sync, and stays until it is forgotten. */
final class ModelQuorums {
    int syncReplicas;
    int zones = 1;
    private final Map<String, Character> lastZones = new HashMap<>();
    private final Collection<ModelNode> nodes;

    ModelQuorums(Collection<ModelNode> nodes) {
        this.nodes = nodes;
    }

    void tick() {
        nodes.stream()
                .filter(node -> !node.zone.isEmpty())
                .forEach(node -> lastZones.put(node.id, node.zone.charAt(node.zone.length() - 1)));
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
        Map<String, Character> zoneByMember = new HashMap<>(lastZones);
        zoneByMember.keySet().retainAll(zones > 1 ? node.quorum : Set.of());
        return new DurabilityInfo(
                leads ? state(node, linked(node)) : "ok",
                1,
                leads || node.link != Link.NEVER_UP,
                node.quorum.size() > syncReplicas
                        ? List.of(new DurabilityInfo.Quorum(syncReplicas, node.quorum, zones, zoneByMember))
                        : List.of());
    }

    /** Whether a shard that takes writes would stop without this replica. */
    boolean dependsOn(ModelNode replica) {
        return nodes.stream()
                .filter(primary -> !primary.slots.isEmpty())
                .filter(primary -> state(primary, linked(primary)).equals("ok"))
                .anyMatch(primary -> !state(
                                primary,
                                linked(primary).stream()
                                        .filter(node -> !node.equals(replica))
                                        .toList())
                        .equals("ok"));
    }

    private String state(ModelNode primary, List<ModelNode> replicas) {
        if (replicas.size() < syncReplicas) {
            return "too_few_replicas";
        }
        Set<String> known = new HashSet<>(Set.of(primary.zone));
        replicas.forEach(replica -> known.add(replica.zone));
        known.remove("");
        return zones > 1 && known.size() < zones ? "too_few_zones" : "ok";
    }

    private List<ModelNode> linked(ModelNode primary) {
        return nodes.stream()
                .filter(node -> primary.id.equals(node.primaryId) && node.link == Link.UP)
                .toList();
    }
}
