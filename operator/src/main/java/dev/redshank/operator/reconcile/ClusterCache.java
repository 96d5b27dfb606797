package dev.redshank.operator.reconcile;

import dev.redshank.operator.credentials.TlsSecretCache;
import dev.redshank.operator.metrics.ReconcileCounters;
import dev.redshank.operator.nodes.AppliedSettings;
import dev.redshank.operator.plan.LeaseGrantor;
import dev.redshank.operator.storage.Volumes;
import java.util.HashMap;
import java.util.Map;

/**
 * What this process remembers of one cluster between reconciliations. It only saves work: a new process starts without it, and
 * repeats some commands and requests that change nothing.
 */
final class ClusterCache {
    final ReconcileCounters counters = new ReconcileCounters();
    final LeaseGrantor grantor = new LeaseGrantor();
    final AppliedSettings applied = new AppliedSettings();
    final TlsSecretCache tlsSecret = new TlsSecretCache();
    final RequeuePolicy requeue = new RequeuePolicy();

    /** By kind and name: which version of an object was last found to be as wanted. */
    final Map<String, String> matches = new HashMap<>();

    /** The expansions that Kubernetes refused, by a volume's name and wanted size. */
    final Map<String, Volumes.RefusedExpansion> refusedExpansions = new HashMap<>();
}
