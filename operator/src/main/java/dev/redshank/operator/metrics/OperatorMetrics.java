package dev.redshank.operator.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.redshank.api.RedisClusterBackup;
import io.prometheus.metrics.core.metrics.Counter;
import io.prometheus.metrics.core.metrics.GaugeWithCallback;
import io.prometheus.metrics.core.metrics.Histogram;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** The operator's Prometheus metrics. Their names are a stable interface, listed in docs/monitoring.md. */
public final class OperatorMetrics {
    static final String PREFIX = "redshank_operator_";

    private final PrometheusRegistry registry = new PrometheusRegistry();
    private final Counter reconciliations = counter("reconciles_total", "Reconciliations of a cluster.");
    private final Counter failures =
            counter("reconcile_errors_total", "Reconciliations that ended in an unexpected error.");
    private final Histogram durations = Histogram.builder()
            .name(PREFIX + "reconcile_duration_seconds")
            .help("How long reconciliations took.")
            .classicOnly()
            .classicUpperBounds(0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100)
            .withoutExemplars()
            .register(registry);

    public OperatorMetrics(
            BooleanSupplier isLeading,
            Supplier<List<ClusterReport>> reports,
            Supplier<List<RedisClusterBackup>> backups) {
        // Until the operator has started there are no caches to report from.
        new ClusterMetrics(registry, () -> isLeading.getAsBoolean() ? reports.get() : List.of()).register();
        new BackupMetrics(registry, () -> isLeading.getAsBoolean() ? backups.get() : List.of()).register();
        GaugeWithCallback.builder()
                .name(PREFIX + "leader")
                .help("Whether this replica is the one that acts.")
                .callback(gauge -> gauge.call(isLeading.getAsBoolean() ? 1 : 0))
                .register(registry);
    }

    public void recordReconciliation(Duration duration, boolean failed) {
        reconciliations.inc();
        failures.inc(failed ? 1 : 0);
        durations.observe(duration.toNanos() / 1e9);
    }

    String scrape() throws IOException {
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        PrometheusTextFormatWriter.create().write(text, registry.scrape());
        return text.toString(UTF_8);
    }

    private Counter counter(String name, String help) {
        return Counter.builder()
                .name(PREFIX + name)
                .help(help)
                .withoutExemplars()
                .register(registry);
    }
}
