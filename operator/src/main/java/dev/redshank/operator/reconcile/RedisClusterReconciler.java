package dev.redshank.operator.reconcile;

import dev.redshank.api.RedisCluster;
import dev.redshank.operator.kube.ActionRequiredException;
import dev.redshank.operator.kube.OwnedObjects;
import dev.redshank.operator.kube.ProblemCollector;
import dev.redshank.operator.kube.StatusWriter;
import dev.redshank.operator.metrics.ClusterReport;
import dev.redshank.operator.nodes.NodeException;
import dev.redshank.operator.resources.ResourceNames;
import dev.redshank.operator.workloads.WorkerNodeCache;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.javaoperatorsdk.operator.api.config.informer.InformerEventSourceConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.ControllerConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.EventSourceContext;
import io.javaoperatorsdk.operator.api.reconciler.MaxReconciliationInterval;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.api.reconciler.UpdateControl;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.javaoperatorsdk.operator.processing.event.source.EventSource;
import io.javaoperatorsdk.operator.processing.event.source.informer.InformerEventSource;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs a {@link Reconciliation} whenever a cluster or one of its objects changes, and whenever the last pass asked for one. */
@ControllerConfiguration(
        name = ResourceNames.MANAGER,
        // Unexpected failures are retried only a few times; this keeps the passes coming after that.
        maxReconciliationInterval = @MaxReconciliationInterval(interval = 30, timeUnit = TimeUnit.SECONDS))
public final class RedisClusterReconciler implements Reconciler<RedisCluster> {
    private final String defaultImage;
    private final WorkerNodeCache workers = new WorkerNodeCache();

    /** By the cluster's uid. */
    private final Map<String, ClusterCache> memories = new ConcurrentHashMap<>();

    private volatile Supplier<Stream<RedisCluster>> clusters = Stream::empty;

    public RedisClusterReconciler(String defaultImage) {
        this.defaultImage = defaultImage;
    }

    @Override
    public UpdateControl<RedisCluster> reconcile(RedisCluster cluster, Context<RedisCluster> context) {
        // While a deletion waits for the dependents, a pass would only make them again.
        if (cluster.isMarkedForDeletion()) {
            return UpdateControl.noUpdate();
        }
        return UpdateControl.<RedisCluster>noUpdate().rescheduleAfter(runPass(cluster, context));
    }

    /** One for each cluster that exists and has had a pass. Any thread may ask. */
    public List<ClusterReport> reports() {
        return clusters.get()
                .flatMap(cluster ->
                        Stream.ofNullable(memories.get(uid(cluster))).map(memory -> memory.counters.report(cluster)))
                .toList();
    }

    private static String uid(RedisCluster cluster) {
        return cluster.getMetadata().getUid();
    }

    /** Nothing tells of a deletion, so each new cluster clears away what the deleted ones left. */
    private ClusterCache memoryOf(RedisCluster cluster) {
        if (!memories.containsKey(uid(cluster))) {
            memories.keySet()
                    .retainAll(clusters.get().map(RedisClusterReconciler::uid).collect(Collectors.toSet()));
        }
        return memories.computeIfAbsent(uid(cluster), _ -> new ClusterCache());
    }

    private Duration runPass(RedisCluster cluster, Context<RedisCluster> context) {
        ClusterCache memory = memoryOf(cluster);
        long start = System.nanoTime();
        try {
            return runOrReport(cluster, context, memory);
        } catch (KubernetesClientException e) {
            if (ProblemCollector.isConflict(e)) {
                return Reconciliation.AT_ONCE;
            }
            throw e;
        } finally {
            memory.counters.countReconciliation(Duration.ofNanos(System.nanoTime() - start));
        }
    }

    private Duration runOrReport(RedisCluster cluster, Context<RedisCluster> context, ClusterCache memory) {
        OwnedObjects objects = new OwnedObjects(context, new ResourceNames(cluster), memory.matches);
        StatusWriter status = new StatusWriter(context, cluster);
        try {
            return new Reconciliation(cluster, objects, status, memory, workers).run(defaultImage);
        } catch (ActionRequiredException | KubernetesClientException | NodeException e) {
            status.write(status.report().unobserved(ProblemCollector.problem("Reconciling", e)));
            return Reconciliation.LATER;
        }
    }

    @Override
    public List<EventSource<?, RedisCluster>> prepareEventSources(EventSourceContext<RedisCluster> context) {
        clusters = () -> context.getPrimaryCache().list();
        return List.of(
                watch(StatefulSet.class, context),
                watch(Pod.class, context),
                watch(PersistentVolumeClaim.class, context),
                watch(Service.class, context),
                watch(PodDisruptionBudget.class, context),
                watch(NetworkPolicy.class, context),
                watch(ConfigMap.class, context));
    }

    private static <T extends HasMetadata> EventSource<T, RedisCluster> watch(
            Class<T> type, EventSourceContext<RedisCluster> context) {
        var configuration = InformerEventSourceConfiguration.from(type, RedisCluster.class)
                .withLabelSelector(ResourceNames.MANAGED_BY_LABEL + "=" + ResourceNames.MANAGER + ","
                        + ResourceNames.CLUSTER_LABEL)
                .withSecondaryToPrimaryMapper(RedisClusterReconciler::clusterOf)
                .build();
        return new InformerEventSource<>(configuration, context);
    }

    private static Set<ResourceID> clusterOf(HasMetadata object) {
        return Set.of(new ResourceID(
                object.getMetadata().getLabels().get(ResourceNames.CLUSTER_LABEL),
                object.getMetadata().getNamespace()));
    }
}
