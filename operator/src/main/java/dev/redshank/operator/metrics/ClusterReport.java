package dev.redshank.operator.metrics;

import dev.redshank.api.RedisClusterStatus;
import java.time.Duration;
import java.util.Map;

/**
 * One cluster's status, and the counts of what this process has done for it.
 *
 * @param steps how many steps were taken, by reason
 */
public record ClusterReport(
        String namespace,
        String name,
        RedisClusterStatus status,
        Map<String, Long> steps,
        long failedSteps,
        long reconciliations,
        Duration lastDuration) {}
