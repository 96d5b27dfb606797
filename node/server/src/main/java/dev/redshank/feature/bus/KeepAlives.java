package dev.redshank.feature.bus;

import dev.redshank.cluster.core.ProtocolSettings;
import dev.redshank.platform.Clock;
import java.util.function.LongSupplier;

/**
 * Keeps the cluster from replacing a node while it works on one long command. The node cannot read the bus then, but any
 * message shows its peers that it lives. One that hangs reports no progress, and so sends none.
 */
public final class KeepAlives implements Runnable {
    private static final int PER_NODE_TIMEOUT = 4;
    private static final long MAX_INTERVAL_MS = 1000;

    /** Ticks are at most this far apart on a node that is not busy. */
    private static final long MIN_BUSY_MS = 150;

    private final ClusterDriver driver;
    private final ProtocolSettings settings;
    private final LongSupplier busyTimeoutMs;
    private final Clock clock;
    private long sentAtMs = Long.MIN_VALUE;

    public KeepAlives(ClusterDriver driver, ProtocolSettings settings, LongSupplier busyTimeoutMs, Clock clock) {
        this.driver = driver;
        this.settings = settings;
        this.busyTimeoutMs = busyTimeoutMs;
        this.clock = clock;
    }

    /** Runs whenever long work reports progress. */
    @Override
    public void run() {
        long nowMs = clock.elapsedMs() + clock.nanosSinceAdvance() / 1_000_000;
        long busyMs = nowMs - driver.tickedAtMs();
        long intervalMs = Math.min(MAX_INTERVAL_MS, settings.nodeTimeoutMs() / PER_NODE_TIMEOUT);
        if (busyMs > MIN_BUSY_MS && busyMs <= busyTimeoutMs.getAsLong() && nowMs - intervalMs >= sentAtMs) {
            sentAtMs = nowMs;
            driver.keepAlive();
        }
    }
}
