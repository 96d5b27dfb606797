package dev.redshank.operator.reconcile;

import dev.redshank.api.RedisCluster;
import dev.redshank.operator.resources.Names;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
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
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** Runs a {@link Pass} whenever a cluster or one of its objects changes, and whenever the last pass asked for one. */
@ControllerConfiguration(
        name = Names.MANAGER,
        // Unexpected failures are retried only a few times; this keeps the passes coming after that.
        maxReconciliationInterval = @MaxReconciliationInterval(interval = 30, timeUnit = TimeUnit.SECONDS))
public final class RedisClusterReconciler implements Reconciler<RedisCluster> {
    private final String defaultImage;
    private final ConfigSync configSync = new ConfigSync();

    public RedisClusterReconciler(String defaultImage) {
        this.defaultImage = defaultImage;
    }

    @Override
    public UpdateControl<RedisCluster> reconcile(RedisCluster cluster, Context<RedisCluster> context) {
        return UpdateControl.<RedisCluster>noUpdate().rescheduleAfter(runPass(cluster, context));
    }

    private Duration runPass(RedisCluster cluster, Context<RedisCluster> context) {
        try {
            return new Pass(cluster, context, defaultImage, configSync).run();
        } catch (KubernetesClientException e) {
            if (Pass.isRace(e)) {
                return Pass.AT_ONCE;
            }
            throw e;
        }
    }

    @Override
    public List<EventSource<?, RedisCluster>> prepareEventSources(EventSourceContext<RedisCluster> context) {
        return List.of(
                watch(StatefulSet.class, context),
                watch(Pod.class, context),
                watch(PersistentVolumeClaim.class, context),
                watch(Service.class, context),
                watch(ConfigMap.class, context));
    }

    private static <T extends HasMetadata> EventSource<T, RedisCluster> watch(
            Class<T> type, EventSourceContext<RedisCluster> context) {
        var configuration = InformerEventSourceConfiguration.from(type, RedisCluster.class)
                .withLabelSelector(Names.MANAGED_BY_LABEL + "=" + Names.MANAGER + "," + Names.CLUSTER_LABEL)
                .withSecondaryToPrimaryMapper(RedisClusterReconciler::clusterOf)
                .build();
        return new InformerEventSource<>(configuration, context);
    }

    private static Set<ResourceID> clusterOf(HasMetadata object) {
        return Set.of(new ResourceID(
                object.getMetadata().getLabels().get(Names.CLUSTER_LABEL),
                object.getMetadata().getNamespace()));
    }
}
