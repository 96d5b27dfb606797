package dev.redshank.operator.kube;

import dev.redshank.api.RedisCluster;
import dev.redshank.api.RedisClusterStatus;
import dev.redshank.operator.resources.ResourceNames;
import dev.redshank.operator.status.ClusterEvent;
import dev.redshank.operator.status.StatusReport;
import java.time.InstantSource;
import java.util.Objects;

/** Publishes status and events. A write fails with a conflict if the resource changed since it was read. */
public final class StatusWriter {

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
                new ResourceNames(cluster).primariesSelector(),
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
        new Events(api::create, clock).record(cluster, event);
    }
}
