package dev.redshank.operator.metrics;

import dev.redshank.api.RedisClusterStatus;
import io.prometheus.metrics.core.metrics.CounterWithCallback;
import io.prometheus.metrics.core.metrics.GaugeWithCallback;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;

/** The per-cluster metrics. They are read at each scrape, so those of a deleted cluster disappear with it. */
record ClusterMetrics(PrometheusRegistry registry, Supplier<List<ClusterReport>> reports) {
    private static final String PREFIX = OperatorMetrics.PREFIX + "cluster_";

    // The label is not "cluster", because fleet monitoring uses that name for the Kubernetes cluster.
    private static final String CLUSTER = "redis_cluster";
    private static final String NAMESPACE = "namespace";

    void register() {
        gauge("shards", "Shards that own slots.", status -> Optional.of(status.shardCount()));
        gauge(
                "nodes_ready",
                "Nodes that are a primary or a replica in sync.",
                status -> Optional.of(status.readyNodes()));
        gauge(
                "paused",
                "Whether spec.paused holds the operator back.",
                status -> Optional.of("Paused".equals(status.phase()) ? 1 : 0));
        gauge(
                "slots_moved",
                "Slots that the running resharding has moved.",
                status -> Optional.ofNullable(status.resharding()).map(RedisClusterStatus.Resharding::movedSlots));
        gauge(
                "slots_to_move",
                "Slots that the running resharding moves in all.",
                status -> Optional.ofNullable(status.resharding()).map(RedisClusterStatus.Resharding::totalSlots));
        gauge(
                "certificate_expiry_timestamp_seconds",
                "When the certificate in the Secret expires.",
                status -> Optional.ofNullable(status.certificateExpiry())
                        .map(time -> Instant.parse(time).getEpochSecond()));
        counter("reconciles_total", "Reconciliations of this cluster.", ClusterReport::reconciliations);
        counter("step_failures_total", "Steps that a node or the API server refused.", ClusterReport::failedSteps);
        conditions();
        steps();
    }

    private void conditions() {
        GaugeWithCallback.builder()
                .name(PREFIX + "condition")
                .help("Whether a condition in the status is true.")
                .labelNames(NAMESPACE, CLUSTER, "condition")
                .callback(gauge -> reports.get()
                        .forEach(report -> report.status()
                                .conditions()
                                .forEach(condition -> gauge.call(
                                        condition.getStatus().equals("True") ? 1 : 0,
                                        report.namespace(),
                                        report.name(),
                                        condition.getType()))))
                .register(registry);
    }

    private void steps() {
        CounterWithCallback.builder()
                .name(PREFIX + "steps_total")
                .help("Steps taken.")
                .labelNames(NAMESPACE, CLUSTER, "reason")
                .callback(counter -> reports.get()
                        .forEach(report -> report.steps()
                                .forEach((reason, count) ->
                                        counter.call(count.doubleValue(), report.namespace(), report.name(), reason))))
                .register(registry);
    }

    private void gauge(String name, String help, Function<RedisClusterStatus, Optional<Number>> value) {
        GaugeWithCallback.builder()
                .name(PREFIX + name)
                .help(help)
                .labelNames(NAMESPACE, CLUSTER)
                .callback(gauge -> reports.get()
                        .forEach(report -> value.apply(report.status())
                                .ifPresent(
                                        number -> gauge.call(number.doubleValue(), report.namespace(), report.name()))))
                .register(registry);
    }

    private void counter(String name, String help, ToLongFunction<ClusterReport> value) {
        CounterWithCallback.builder()
                .name(PREFIX + name)
                .help(help)
                .labelNames(NAMESPACE, CLUSTER)
                .callback(counter -> reports.get()
                        .forEach(report ->
                                counter.call((double) value.applyAsLong(report), report.namespace(), report.name())))
                .register(registry);
    }
}
