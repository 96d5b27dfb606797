package dev.redshank.feature.metrics;

import dev.redshank.feature.cluster.ClusterMode;
import dev.redshank.feature.persistence.Loading;
import dev.redshank.feature.replication.Replication;
import dev.redshank.feature.replication.Upstream;
import dev.redshank.platform.Clock;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** Liveness and readiness. The data thread calls {@link #update}; any thread may ask. */
public final class HealthProbes {
    private final MetricsSettings settings;
    private final Loading loading;
    private final ClusterMode cluster;
    private final Replication replication;
    private final Clock clock;
    private volatile Optional<String> unreadiness = Optional.of("starting");
    private volatile int timeoutSeconds;

    public HealthProbes(
            MetricsSettings settings, Loading loading, ClusterMode cluster, Replication replication, Clock clock) {
        this.settings = settings;
        this.loading = loading;
        this.cluster = cluster;
        this.replication = replication;
        this.clock = clock;
        this.timeoutSeconds = settings.livenessTimeoutSeconds.get();
    }

    void update() {
        timeoutSeconds = settings.livenessTimeoutSeconds.get();
        unreadiness = findUnreadiness();
    }

    /**
     * The node's clock is its heartbeat: it advances on every turn, command and job step, and while a script runs. The
     * read is unsynchronised, which costs the data thread nothing and is at worst a moment stale.
     */
    Optional<String> whyNotLive() {
        long stillSeconds = TimeUnit.NANOSECONDS.toSeconds(clock.nanosSinceAdvance());
        return stillSeconds < timeoutSeconds
                ? Optional.empty()
                : Optional.of("the data thread has stood still for " + stillSeconds + " seconds");
    }

    Optional<String> whyNotReady() {
        return whyNotLive().or(() -> unreadiness);
    }

    /** A replica that has lost its link stays ready: it has the data, and may be about to take over. */
    private Optional<String> findUnreadiness() {
        Upstream upstream = replication.upstream();
        if (upstream != null && upstream.state().equals("sync")) {
            return Optional.of("a full sync from the primary is under way");
        }
        if (loading.isActive()) {
            return Optional.of("loading the data");
        }
        if (upstream != null && upstream.silenceMs().isEmpty()) {
            return Optional.of("waiting for the first sync with the primary");
        }
        if (cluster.isRecovering()) {
            return Optional.of("this primary has restarted, and is checking whether a replica has more data");
        }
        // A node without a role is not ready, because a disruption budget counts each ready node as a copy of its
        // shard.
        return cluster.topology()
                .filter(topology -> upstream == null && topology.myself().slotCount() == 0)
                .map(_ -> "this node neither owns slots nor replicates a primary");
    }
}
