package dev.redshank.operator;

import dev.redshank.operator.metrics.OperatorMetrics;
import dev.redshank.operator.time.OperatorClock;
import io.javaoperatorsdk.operator.api.monitoring.Metrics;
import java.time.Duration;

/** Records the duration and outcome of each reconciliation that the SDK runs. */
record ReconcileTimer(OperatorMetrics metrics, OperatorClock clock) implements Metrics {
    @Override
    public <T> T timeControllerExecution(ControllerExecution<T> execution) throws Exception {
        Duration start = clock.monotonic();
        boolean failed = true;
        try {
            T result = execution.execute();
            failed = false;
            return result;
        } finally {
            metrics.recordReconciliation(clock.since(start), failed);
        }
    }
}
