/**
 * The operator's own Prometheus metrics and health probes. Reconciliations write them, and
 * {@link dev.redshank.operator.metrics.HttpEndpoints} reads them on a virtual thread for each request.
 */
package dev.redshank.operator.metrics;
