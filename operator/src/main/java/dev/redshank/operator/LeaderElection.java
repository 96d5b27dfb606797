package dev.redshank.operator;

import dev.redshank.operator.time.OperatorClock;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderCallbacks;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderElectionConfigBuilder;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderElector;
import io.fabric8.kubernetes.client.extended.leaderelection.resourcelock.LeaseLock;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Leader election on a Lease. The SDK's elector keeps the Lease when it stops, so every restart would cost a whole
 * lease period; this one releases it. A container that restarts in its pod has the same identity, and leads again at
 * once.
 */
final class LeaderElection {
    private static final Logger LOG = LoggerFactory.getLogger(LeaderElection.class);

    // A leader that cannot renew stops after the deadline, one retry period and two requests. That sum must stay below
    // the lease duration.
    private static final Duration LEASE = Duration.ofSeconds(25);
    private static final Duration RENEW_DEADLINE = Duration.ofSeconds(12);
    private static final Duration RETRY_PERIOD = Duration.ofSeconds(2);
    private static final int REQUEST_TIMEOUT_MS = 4000;

    private final CompletableFuture<Void> won = new CompletableFuture<>();
    private final LeaderElector elector;
    private final CompletableFuture<?> running;
    private volatile boolean resigning;

    /** {@code onLeader} runs when the Lease is first read, and whenever it changes hands. */
    LeaderElection(OperatorOptions.Lease lease, OperatorClock clock, Runnable onLeader) {
        KubernetesClient client = new KubernetesClientBuilder()
                .editOrNewConfig()
                .withRequestTimeout(REQUEST_TIMEOUT_MS)
                .withConnectionTimeout(REQUEST_TIMEOUT_MS)
                .withRequestRetryBackoffLimit(0)
                .endConfig()
                .build();
        String namespace = Objects.requireNonNullElse(client.getNamespace(), "default");
        LeaderCallbacks callbacks = new LeaderCallbacks(() -> won.complete(null), this::lost, leader -> {
            LOG.info("Lease {}/{} is held by '{}'", namespace, lease.name(), leader);
            onLeader.run();
        });
        elector = client.leaderElector()
                .withConfig(new LeaderElectionConfigBuilder()
                        .withName(lease.name())
                        .withLock(new ObservedLock(new LeaseLock(namespace, lease.name(), lease.identity()), clock))
                        .withLeaseDuration(LEASE)
                        .withRenewDeadline(RENEW_DEADLINE)
                        .withRetryPeriod(RETRY_PERIOD)
                        .withLeaderCallbacks(callbacks)
                        .build())
                .build();
        running = elector.start();
    }

    /** Throws if the election itself has failed. */
    void awaitLeadership() {
        var _ = running.exceptionally(failure -> {
            if (!resigning) {
                won.completeExceptionally(failure);
            }
            return null;
        });
        won.join();
    }

    /** Releases the Lease. Call this only after the last reconciliation has ended. */
    void resign() {
        resigning = true;
        running.cancel(true);
        try {
            elector.release();
        } catch (KubernetesClientException e) {
            LOG.warn("Could not give up the Lease, so the next leader waits for it to end: {}", e.getMessage());
        }
    }

    /**
     * Halts the process, because reconciliations command the nodes directly, where the API server cannot fence them.
     */
    private void lost() {
        if (!resigning) {
            LOG.error("Lost the Lease, and stopping at once");
            Runtime.getRuntime().halt(1);
        }
    }
}
