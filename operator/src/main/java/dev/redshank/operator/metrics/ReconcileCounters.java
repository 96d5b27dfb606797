package dev.redshank.operator.metrics;

import dev.redshank.api.RedisCluster;
import dev.redshank.api.RedisClusterStatus;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** Counts one cluster's reconciliations and steps. Any thread may read it. */
public final class ReconcileCounters {
    private final Map<String, Long> steps = new HashMap<>();
    private long failedSteps;
    private long reconciliations;
    private Duration lastDuration = Duration.ZERO;

    public synchronized void countStep(String reason, boolean taken) {
        if (taken) {
            steps.merge(reason, 1L, Long::sum);
        } else {
            failedSteps++;
        }
    }

    public synchronized void countReconciliation(Duration length) {
        reconciliations++;
        lastDuration = length;
    }

    public synchronized ClusterReport report(RedisCluster cluster) {
        return new ClusterReport(
                cluster.getMetadata().getNamespace(),
                cluster.getMetadata().getName(),
                Objects.requireNonNullElse(cluster.getStatus(), RedisClusterStatus.EMPTY),
                Map.copyOf(steps),
                failedSteps,
                reconciliations,
                lastDuration);
    }
}
