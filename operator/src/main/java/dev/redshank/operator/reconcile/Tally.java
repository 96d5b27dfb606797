package dev.redshank.operator.reconcile;

import dev.redshank.api.RedisCluster;
import dev.redshank.api.RedisClusterStatus;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** Counts one cluster's reconciliations and steps. Any thread may read it. */
final class Tally {
    private final Map<String, Long> steps = new HashMap<>();
    private long failedSteps;
    private long passes;
    private Duration lastPass = Duration.ZERO;

    synchronized void countStep(String reason, boolean taken) {
        if (taken) {
            steps.merge(reason, 1L, Long::sum);
        } else {
            failedSteps++;
        }
    }

    synchronized void countPass(Duration length) {
        passes++;
        lastPass = length;
    }

    synchronized ClusterReport report(RedisCluster cluster) {
        return new ClusterReport(
                cluster.getMetadata().getNamespace(),
                cluster.getMetadata().getName(),
                Objects.requireNonNullElse(cluster.getStatus(), RedisClusterStatus.EMPTY),
                Map.copyOf(steps),
                failedSteps,
                passes,
                lastPass);
    }
}
