package dev.redshank.operator.workloads;

import dev.redshank.operator.kube.KubernetesApi;
import dev.redshank.operator.resources.Scheduling;
import dev.redshank.operator.topology.WorkerNode;
import io.fabric8.kubernetes.api.model.Node;
import io.fabric8.kubernetes.api.model.NodeAddress;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.net.HttpURLConnection;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Caches the worker nodes that pods run on, for all clusters. They are fetched by name, so the operator need not watch
 * them all.
 */
public final class WorkerNodeCache {
    private static final Duration MAX_AGE = Duration.ofSeconds(4);

    /** Karpenter and the Cluster Autoscaler drain a node without cordoning it. */
    private static final Set<String> DRAIN_TAINTS =
            Set.of("karpenter.sh/disrupted", "karpenter.sh/disruption", "ToBeDeletedByClusterAutoscaler");

    record Worker(WorkerNode host, List<String> externalIps) {}

    private record CachedNode(Worker worker, Instant time) {}

    private final Map<String, CachedNode> cache = new ConcurrentHashMap<>();
    private final InstantSource clock;

    public WorkerNodeCache(InstantSource clock) {
        this.clock = clock;
    }

    Worker get(KubernetesApi api, @Nullable String name) {
        if (name == null) {
            return new Worker(WorkerNode.NONE, List.of());
        }
        Instant now = clock.instant();
        CachedNode cached = cache.get(name);
        if (cached == null || isStale(cached, now)) {
            cache.values().removeIf(other -> isStale(other, now));
            cached = new CachedNode(read(api, name), now);
            cache.put(name, cached);
        }
        return cached.worker();
    }

    private static boolean isStale(CachedNode cached, Instant now) {
        return cached.time().plus(MAX_AGE).isBefore(now);
    }

    private static Worker read(KubernetesApi api, String name) {
        try {
            return api.workerNode(name)
                    .map(WorkerNodeCache::describe)
                    .orElseGet(() -> new Worker(new WorkerNode(name, "", WorkerNode.State.LOST), List.of()));
        } catch (KubernetesClientException e) {
            if (e.getCode() != HttpURLConnection.HTTP_FORBIDDEN) {
                throw e;
            }
            // An operator that is confined to namespaces may not read nodes, and does without zones and cordons.
            return new Worker(new WorkerNode(name, "", WorkerNode.State.READY), List.of());
        }
    }

    private static Worker describe(Node node) {
        boolean ready = node.getStatus().getConditions().stream()
                .anyMatch(condition -> "Ready".equals(condition.getType()) && "True".equals(condition.getStatus()));
        boolean cordoned = Boolean.TRUE.equals(node.getSpec().getUnschedulable())
                || node.getSpec().getTaints().stream().anyMatch(taint -> DRAIN_TAINTS.contains(taint.getKey()));
        WorkerNode.State state =
                !ready ? WorkerNode.State.LOST : cordoned ? WorkerNode.State.DRAINING : WorkerNode.State.READY;
        String zone = node.getMetadata().getLabels().getOrDefault(Scheduling.ZONE_KEY, "");
        List<String> externalIps = node.getStatus().getAddresses().stream()
                .filter(address -> "ExternalIP".equals(address.getType()))
                .map(NodeAddress::getAddress)
                .toList();
        return new Worker(new WorkerNode(node.getMetadata().getName(), zone, state), externalIps);
    }
}
