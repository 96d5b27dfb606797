package dev.redshank.operator.reconcile;

import dev.redshank.operator.resources.Names;
import dev.redshank.operator.topology.Node;
import dev.redshank.operator.topology.Seat;
import dev.redshank.operator.topology.Slots;
import dev.redshank.operator.topology.Topology;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The labels that follow from what a pod's node is doing. */
final class PodLabels {
    private PodLabels() {}

    /** The labels to set, with null for one to remove. */
    static Map<String, @Nullable String> changes(Topology topology, Seat seat, PodFacts pod) {
        Map<String, @Nullable String> wanted = new HashMap<>();
        Node node = topology.nodes(seat.shard()).stream()
                .filter(candidate -> candidate.pod().seat().equals(seat))
                .findFirst()
                .orElse(null);
        if (node != null) {
            wanted.put(Names.ROLE_LABEL, role(topology, node));
            wanted.put(Names.SERVING_LABEL, Boolean.toString(canGreetClients(topology, node)));
        } else {
            // A pod that does not answer us may still serve clients. It keeps its role label until another pod owns the
            // slots, and its serving label while it is ready.
            if (topology.owner(seat.shard()).isPresent()) {
                wanted.put(Names.ROLE_LABEL, null);
            }
            if (!pod.isReady()) {
                wanted.put(Names.SERVING_LABEL, "false");
            }
        }
        Map<String, String> actual = pod.object().getMetadata().getLabels();
        wanted.entrySet().removeIf(label -> Objects.equals(label.getValue(), actual.get(label.getKey())));
        return wanted;
    }

    /** A node that is neither a replica nor its shard's primary is still joining, and has no role. */
    private static @Nullable String role(Topology topology, Node node) {
        if (!node.isPrimary()) {
            return "replica";
        }
        return topology.isServing(node) ? "primary" : null;
    }

    private static boolean canGreetClients(Topology topology, Node node) {
        return topology.goal().keeps(node.shard())
                && node.view().assignedSlots().equals(Slots.ALL);
    }
}
