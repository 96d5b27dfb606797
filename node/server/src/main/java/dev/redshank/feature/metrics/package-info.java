/**
 * Serves Prometheus metrics and the liveness and readiness probes. Probes are answered on the HTTP thread, and metrics
 * are rendered on the data thread. The entry class is {@link MetricsEndpoint}.
 */
package dev.redshank.feature.metrics;
