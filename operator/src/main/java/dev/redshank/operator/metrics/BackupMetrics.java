package dev.redshank.operator.metrics;

import dev.redshank.api.RedisClusterBackup;
import dev.redshank.api.RedisClusterBackupStatus;
import io.prometheus.metrics.core.metrics.GaugeWithCallback;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;

/** The metrics of scheduled backups, read from their status at each scrape. */
record BackupMetrics(PrometheusRegistry registry, Supplier<List<RedisClusterBackup>> backups) {
    void register() {
        gauge(
                "last_success_timestamp_seconds",
                "When the last complete backup ended, or else when the schedule was made.",
                backup -> Instant.parse(Objects.requireNonNullElse(
                                status(backup).lastBackupTime(),
                                backup.getMetadata().getCreationTimestamp()))
                        .getEpochSecond());
        gauge(
                "size_bytes",
                "The size of the last complete backup.",
                backup -> status(backup).backups().stream()
                        .filter(stored -> stored.name().equals(status(backup).lastBackup()))
                        .mapToLong(RedisClusterBackupStatus.Stored::bytes)
                        .sum());
        gauge(
                "failed",
                "Whether the latest run failed.",
                backup -> status(backup).run().failed() ? 1 : 0);
    }

    private static RedisClusterBackupStatus status(RedisClusterBackup backup) {
        return Objects.requireNonNullElse(backup.getStatus(), RedisClusterBackupStatus.EMPTY);
    }

    private void gauge(String name, String help, ToLongFunction<RedisClusterBackup> value) {
        GaugeWithCallback.builder()
                .name(OperatorMetrics.PREFIX + "backup_" + name)
                .help(help)
                .labelNames("namespace", "redis_cluster", "backup")
                .callback(gauge -> backups.get().stream()
                        .filter(backup -> backup.getSpec().schedule() != null)
                        .forEach(backup -> gauge.call(
                                (double) value.applyAsLong(backup),
                                backup.getMetadata().getNamespace(),
                                backup.getSpec().cluster(),
                                backup.getMetadata().getName())))
                .register(registry);
    }
}
