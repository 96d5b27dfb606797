package dev.redshank.feature.memory;

import dev.redshank.engine.Feature;
import dev.redshank.engine.Info;
import dev.redshank.feature.replication.KeyCounts;
import dev.redshank.server.Node;
import dev.redshank.store.ActiveExpiry;
import dev.redshank.store.Database;
import dev.redshank.store.ExpiryMode;
import dev.redshank.store.KeyScan;

/** Runs active expiry on a primary, on each tick. */
public final class Expiry implements Feature {
    private final Node node;
    private final ActiveExpiry active;
    private boolean enabled = true;
    private boolean running;

    public Expiry(Node node) {
        this.node = node;
        this.active = new ActiveExpiry(node.keyspace());
    }

    public void setEnabled(boolean on) {
        enabled = on;
    }

    /** After a load. A primary logs the deletions, so replicas that resume from the file's offset agree with it. */
    public void dropExpiredKeys() {
        for (Database database : node.keyspace().databases()) {
            if (database.expiringKeys() > 0 && mayDelete()) {
                KeyScan.all(database, database::expireIfDue);
            }
        }
    }

    @Override
    public void tick() {
        if (!running) {
            running = true;
            node.loop().start(() -> {
                long startMs = node.clock().elapsedMs();
                running = enabled && mayDelete() && active.step();
                node.observers().latency().record("expire-cycle", node.clock().advance() / 1_000_000 - startMs);
                return running;
            });
        }
    }

    @Override
    public void describe(Info info) {
        for (KeyCounts.Count count : node.commits().keyCounts()) {
            info.add(
                    Info.Section.KEYSPACE,
                    "db" + count.database(),
                    "keys=" + count.keys() + ",expires=" + count.expiringKeys() + ",avg_ttl="
                            + active.averageTtlMs(node.keyspace().database(count.database())));
        }
    }

    private boolean mayDelete() {
        return node.keyspace().expiryMode() == ExpiryMode.DELETE
                && !node.persistence().loading().isActive();
    }
}
