package dev.redshank.operator.workloads;

import dev.redshank.common.slots.SlotSet;
import dev.redshank.operator.resources.ResourceNames;
import dev.redshank.operator.resources.Scheduling;
import dev.redshank.operator.topology.ObservedTopology;
import dev.redshank.operator.topology.PodIndex;
import dev.redshank.operator.topology.ServerState;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The labels that follow from what a pod's node is doing, and where. */
final class PodLabels {
    private PodLabels() {}

    /** The labels to set, with null for one to remove. */
    static Map<String, @Nullable String> changes(
            ObservedTopology topology, PodIndex index, ObservedPod pod, Set<String> userKeys) {
        Map<String, @Nullable String> wanted = new HashMap<>();
        if (pod.template() != null) {
            wanted.putAll(pod.template().getMetadata().getLabels());
            wanted.keySet().retainAll(userKeys);
        }
        ServerState node = topology.nodes(index.shard()).stream()
                .filter(candidate -> candidate.pod().index().equals(index))
                .findFirst()
                .orElse(null);
        if (node != null) {
            wanted.put(ResourceNames.ROLE_LABEL, role(topology, node));
            wanted.put(ResourceNames.SERVING_LABEL, Boolean.toString(canRedirectClients(topology, node)));
        } else {
            // A pod that does not answer us may still serve clients. It keeps its role label until another pod owns the
            // slots, and its serving label while it is ready.
            if (topology.owner(index.shard()).isPresent()) {
                wanted.put(ResourceNames.ROLE_LABEL, null);
            }
            if (!pod.isReady()) {
                wanted.put(ResourceNames.SERVING_LABEL, "false");
            }
        }
        if (topology.zones().areRequired() && !pod.host().zone().isEmpty()) {
            // A restarted container finds its zone by this label, which older releases of Kubernetes do not set.
            wanted.put(Scheduling.ZONE_KEY, pod.host().zone());
        }
        Map<String, String> actual = pod.object().getMetadata().getLabels();
        wanted.entrySet().removeIf(label -> Objects.equals(label.getValue(), actual.get(label.getKey())));
        return wanted;
    }

    /** A node that is neither a replica nor its shard's primary is still joining, and has no role. */
    private static @Nullable String role(ObservedTopology topology, ServerState node) {
        if (!node.isPrimary()) {
            return "replica";
        }
        return topology.isServing(node) ? "primary" : null;
    }

    private static boolean canRedirectClients(ObservedTopology topology, ServerState node) {
        return topology.desired().keeps(node.shard())
                && node.view().assignedSlots().equals(SlotSet.ALL);
    }
}
