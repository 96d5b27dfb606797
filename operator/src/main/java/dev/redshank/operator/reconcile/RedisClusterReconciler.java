package dev.redshank.operator.reconcile;

import dev.redshank.api.RedisCluster;
import dev.redshank.operator.kube.ActionRequiredException;
import dev.redshank.operator.kube.ApiErrors;
import dev.redshank.operator.kube.KubernetesApi;
import dev.redshank.operator.kube.OwnedObjects;
import dev.redshank.operator.kube.ProblemCollector;
import dev.redshank.operator.kube.SdkKubernetesApi;
import dev.redshank.operator.kube.StatusWriter;
import dev.redshank.operator.metrics.ClusterReport;
import dev.redshank.operator.nodes.NodeException;
import dev.redshank.operator.resources.PodDefaults;
import dev.redshank.operator.resources.ResourceNames;
import dev.redshank.operator.time.OperatorClock;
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
import java.util.stream.Stream;

/** Runs a {@link Reconciliation} whenever a cluster or one of its objects changes, and after the delay that the last one asked for. */
@ControllerConfiguration(
        name = ResourceNames.MANAGER,
        // Otherwise the SDK passes over a resource that is being deleted.
        triggerReconcilerOnAllEvents = true,
        // Unexpected failures are retried only a few times; this interval keeps reconciliations coming after that.
        maxReconciliationInterval = @MaxReconciliationInterval(interval = 30, timeUnit = TimeUnit.SECONDS))
public final class RedisClusterReconciler implements Reconciler<RedisCluster> {
    private final PodDefaults defaults;
    private final int nodePort;
    private final OperatorClock clock;
    private final WorkerNodeCache workers;

    /** Keyed by the cluster's uid. */
    private final Map<String, ClusterCache> caches = new ConcurrentHashMap<>();

    private volatile Supplier<Stream<RedisCluster>> clusters = Stream::empty;

    public RedisClusterReconciler(PodDefaults defaults, int nodePort, OperatorClock clock) {
        this.defaults = defaults;
        this.nodePort = nodePort;
        this.clock = clock;
        this.workers = new WorkerNodeCache(clock);
    }

    @Override
    public UpdateControl<RedisCluster> reconcile(RedisCluster cluster, Context<RedisCluster> context) {
        if (context.isPrimaryResourceDeleted()) {
            caches.remove(uid(cluster));
            return UpdateControl.noUpdate();
        }
        return UpdateControl.<RedisCluster>noUpdate().rescheduleAfter(run(cluster, new SdkKubernetesApi(context)));
    }

    /** A report for each cluster that exists and has been reconciled. Any thread may call this. */
    public List<ClusterReport> reports() {
        return clusters.get()
                .flatMap(cluster ->
                        Stream.ofNullable(caches.get(uid(cluster))).map(cache -> cache.counters.report(cluster)))
                .toList();
    }

    private static String uid(RedisCluster cluster) {
        return cluster.getMetadata().getUid();
    }

    /** Reconciles the cluster once, and returns how long to wait before the next time. */
    Duration run(RedisCluster cluster, KubernetesApi api) {
        ClusterCache cache = caches.computeIfAbsent(uid(cluster), _ -> new ClusterCache());
        Duration start = clock.monotonic();
        try {
            return runOrReport(cluster, api, cache);
        } catch (KubernetesClientException e) {
            if (ApiErrors.isConflict(e)) {
                return RequeuePolicy.AT_ONCE;
            }
            throw e;
        } finally {
            cache.counters.countReconciliation(clock.since(start));
        }
    }

    private Duration runOrReport(RedisCluster cluster, KubernetesApi api, ClusterCache cache) {
        StatusWriter status = new StatusWriter(api, cluster, clock);
        ProblemCollector problems = new ProblemCollector();
        OwnedObjects objects = new OwnedObjects(api, new ResourceNames(cluster), cache.matches);
        try {
            if (!new Deletion(cluster, api, objects, status, defaults).advance(problems)) {
                return RequeuePolicy.WHILE_WAITING;
            }
            return new Reconciliation(cluster, api, objects, status, problems, cache, workers, clock)
                    .run(defaults, nodePort);
        } catch (ActionRequiredException | KubernetesClientException | NodeException e) {
            status.write(status.report().unobserved(ProblemCollector.describe("Reconciling", e)));
            return RequeuePolicy.RESYNC;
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
