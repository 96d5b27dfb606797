package dev.redshank.feature.memory;

import dev.redshank.engine.Feature;
import dev.redshank.engine.Info;
import dev.redshank.feature.diagnostics.LatencyMonitor;
import dev.redshank.feature.persistence.Loading;
import dev.redshank.feature.replication.Commits;
import dev.redshank.feature.replication.KeyCounts;
import dev.redshank.platform.Clock;
import dev.redshank.platform.Loop;
import dev.redshank.store.ActiveExpiry;
import dev.redshank.store.Database;
import dev.redshank.store.ExpiryMode;
import dev.redshank.store.KeyScan;
import dev.redshank.store.Keyspace;

/** Runs active expiry on a primary, on each tick. */
public final class ExpireCycle implements Feature {
    private final Keyspace keyspace;
    private final Loading loading;
    private final LatencyMonitor latency;
    private final Commits commits;
    private final Clock clock;
    private final Loop loop;
    private final ActiveExpiry active;
    private boolean enabled = true;
    private boolean running;
    private long spentNanos;

    public ExpireCycle(
            Keyspace keyspace, Loading loading, LatencyMonitor latency, Commits commits, Clock clock, Loop loop) {
        this.keyspace = keyspace;
        this.loading = loading;
        this.latency = latency;
        this.commits = commits;
        this.clock = clock;
        this.loop = loop;
        this.active = new ActiveExpiry(keyspace);
    }

    public void setEnabled(boolean on) {
        enabled = on;
    }

    /**
     * Deletes every expired key after a load. A primary logs the deletions, so that replicas which resume from the
     * file's offset agree with it.
     */
    public void dropExpiredKeys() {
        for (Database database : keyspace.databases()) {
            if (database.expiringKeys() > 0 && mayDelete()) {
                KeyScan.all(database, database::expireIfDue);
            }
        }
        loading.countExpired();
    }

    @Override
    public void tick() {
        if (!running) {
            running = true;
            loop.start(() -> {
                long startNanos = clock.nanos();
                running = enabled && mayDelete() && active.step();
                long nanos = clock.advance() - startNanos;
                spentNanos += nanos;
                latency.record("expire-cycle", nanos / 1_000_000);
                return running;
            });
        }
    }

    @Override
    public void describe(Info info) {
        info.add(Info.Section.STATS, "expire_cycle_cpu_milliseconds", spentNanos / 1_000_000);
        for (KeyCounts.Count count : commits.keyCounts()) {
            info.add(
                    Info.Section.KEYSPACE,
                    "db" + count.database(),
                    "keys=" + count.keys() + ",expires=" + count.expiringKeys() + ",avg_ttl="
                            + active.averageTtlMs(keyspace.database(count.database())) + fieldCounts(count));
        }
    }

    @Override
    public void resetStatistics() {
        spentNanos = 0;
    }

    /** Redis and Valkey each have a name for this count. It is left out while it is 0, for parsers that know neither. */
    private static String fieldCounts(KeyCounts.Count count) {
        long keys = count.keysWithExpiringFields();
        return keys == 0 ? "" : ",subexpiry=" + keys + ",keys_with_volatile_items=" + keys;
    }

    private boolean mayDelete() {
        return keyspace.expiryMode() == ExpiryMode.DELETE && !loading.isActive();
    }
}
