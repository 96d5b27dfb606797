package dev.redshank.operator.kube;

import dev.redshank.api.RedisCluster;
import dev.redshank.api.RedisClusterStatus;
import dev.redshank.operator.resources.ResourceNames;
import dev.redshank.operator.status.ClusterEvent;
import dev.redshank.operator.status.StatusReport;
import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.api.model.EventBuilder;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.Objects;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Publishes status and events. A write fails with a conflict if the resource changed since it was read. */
public final class StatusWriter {
    private static final Logger LOG = LoggerFactory.getLogger(StatusWriter.class);

    private final KubernetesApi api;
    private final InstantSource clock;
    private RedisCluster cluster;

    public StatusWriter(KubernetesApi api, RedisCluster cluster, InstantSource clock) {
        this.api = api;
        this.clock = clock;
        this.cluster = cluster;
    }

    public RedisClusterStatus current() {
        return Objects.requireNonNullElse(cluster.getStatus(), RedisClusterStatus.EMPTY);
    }

    public StatusReport report() {
        return new StatusReport(
                current(),
                cluster.getMetadata().getGeneration(),
                new ResourceNames(cluster).selector(),
                clock.instant());
    }

    public void write(RedisClusterStatus status) {
        RedisClusterStatus before = current();
        if (status.equals(before)) {
            return;
        }
        cluster = api.updateStatus(cluster, status);
        ClusterEvent.between(before, status).forEach(this::recordEvent);
    }

    public void recordEvent(ClusterEvent event) {
        String name = cluster.getMetadata().getNamespace() + "/"
                + cluster.getMetadata().getName();
        LOG.info("{}: {}: {}", name, event.reason(), event.message().replaceAll("\\p{Cntrl}", " "));
        try {
            api.create(toResource(event));
        } catch (KubernetesClientException e) {
            LOG.warn("{}: could not record an event: {}", name, e.getMessage());
        }
    }

    private Event toResource(ClusterEvent event) {
        String now = clock.instant().truncatedTo(ChronoUnit.SECONDS).toString();
        return new EventBuilder()
                .withNewMetadata()
                .withNamespace(cluster.getMetadata().getNamespace())
                .withGenerateName(cluster.getMetadata().getName() + "-")
                .endMetadata()
                .withNewInvolvedObject()
                .withApiVersion(cluster.getApiVersion())
                .withKind(cluster.getKind())
                .withNamespace(cluster.getMetadata().getNamespace())
                .withName(cluster.getMetadata().getName())
                .withUid(cluster.getMetadata().getUid())
                .endInvolvedObject()
                .withType(event.warning() ? "Warning" : "Normal")
                .withReason(event.reason())
                .withMessage(event.message())
                .withNewSource()
                .withComponent(ResourceNames.MANAGER)
                .endSource()
                .withFirstTimestamp(now)
                .withLastTimestamp(now)
                .withCount(1)
                .build();
    }
}
