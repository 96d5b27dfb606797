package dev.redshank.operator.reconcile;

import dev.redshank.operator.credentials.TlsSecretCache;
import dev.redshank.operator.metrics.ReconcileCounters;
import dev.redshank.operator.nodes.AppliedSettings;
import dev.redshank.operator.plan.LeaseGrantor;
import dev.redshank.operator.plan.Step;
import dev.redshank.operator.storage.Volumes;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;

/**
 * What this process remembers of one cluster between passes. It only saves work: a new process starts without it, and
 * repeats some commands and requests that change nothing.
 */
final class ClusterCache {
    final ReconcileCounters counters = new ReconcileCounters();
    final LeaseGrantor grantor = new LeaseGrantor();
    final AppliedSettings applied = new AppliedSettings();
    final TlsSecretCache certificates = new TlsSecretCache();

    /** By kind and name: which version of an object was last found to be as wanted. */
    final Map<String, String> matches = new HashMap<>();

    /** By a volume's name and wanted size. */
    final Map<String, Volumes.RefusedExpansion> refusedExpansions = new HashMap<>();

    private String lastStep = "";
    private Instant lastStepSince = Instant.EPOCH;

    /** For how long every pass has come to this same step. */
    Duration timeAt(Step step, Instant now) {
        if (!step.message().equals(lastStep)) {
            lastStep = step.message();
            lastStepSince = now;
        }
        return Duration.between(lastStepSince, now);
    }
}
