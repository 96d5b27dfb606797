package dev.redshank.operator.reconcile;

import dev.redshank.operator.resources.Scheduling;
import dev.redshank.operator.topology.Host;
import io.fabric8.kubernetes.api.model.Node;
import io.fabric8.kubernetes.api.model.NodeAddress;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.net.HttpURLConnection;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Caches the worker nodes that pods run on, for all clusters. They are fetched by name, so the operator need not watch
 * them all.
 */
final class Workers {
    private static final Duration FRESH = Duration.ofSeconds(4);

    record Worker(Host host, List<String> externalIps) {}

    private record Reading(Worker worker, Instant time) {}

    private final Map<String, Reading> readings = new ConcurrentHashMap<>();

    Worker get(KubernetesClient client, @Nullable String name) {
        if (name == null) {
            return new Worker(Host.NONE, List.of());
        }
        Instant now = Instant.now();
        Reading reading = readings.get(name);
        if (reading == null || isStale(reading, now)) {
            readings.values().removeIf(other -> isStale(other, now));
            reading = new Reading(read(client, name), now);
            readings.put(name, reading);
        }
        return reading.worker();
    }

    private static boolean isStale(Reading reading, Instant now) {
        return reading.time().plus(FRESH).isBefore(now);
    }

    private static Worker read(KubernetesClient client, String name) {
        try {
            Node node = client.nodes().withName(name).get();
            return node == null ? new Worker(new Host(name, "", Host.State.LOST), List.of()) : describe(node);
        } catch (KubernetesClientException e) {
            if (e.getCode() != HttpURLConnection.HTTP_FORBIDDEN) {
                throw e;
            }
            // An operator that is confined to namespaces may not read nodes, and does without zones and cordons.
            return new Worker(new Host(name, "", Host.State.READY), List.of());
        }
    }

    private static Worker describe(Node node) {
        boolean ready = node.getStatus().getConditions().stream()
                .anyMatch(condition -> "Ready".equals(condition.getType()) && "True".equals(condition.getStatus()));
        boolean cordoned = Boolean.TRUE.equals(node.getSpec().getUnschedulable());
        Host.State state = !ready ? Host.State.LOST : cordoned ? Host.State.DRAINING : Host.State.READY;
        String zone = node.getMetadata().getLabels().getOrDefault(Scheduling.ZONE_KEY, "");
        List<String> externalIps = node.getStatus().getAddresses().stream()
                .filter(address -> "ExternalIP".equals(address.getType()))
                .map(NodeAddress::getAddress)
                .toList();
        return new Worker(new Host(node.getMetadata().getName(), zone, state), externalIps);
    }
}
