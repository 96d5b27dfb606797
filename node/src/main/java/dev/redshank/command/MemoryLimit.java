package dev.redshank.command;

import dev.redshank.resp.ErrorReply;
import dev.redshank.store.Evictor;
import dev.redshank.store.Keyspace;
import dev.redshank.store.StoreSettings;

/** Keeps the node under maxmemory by evicting before each command, a bounded amount at a time. */
public final class MemoryLimit {
    private static final long NANOS_PER_TENACITY = 50_000;
    private static final int LINEAR_TENACITY = 10;
    private static final int MAX_TENACITY = 100;

    private final Node node;
    private final StoreSettings settings;
    private final Evictor evictor;
    private boolean evictingInBackground;
    private boolean outOfMemory;

    MemoryLimit(Node node, Keyspace keyspace) {
        this.node = node;
        this.settings = keyspace.storage().settings();
        this.evictor = new Evictor(keyspace);
        settings.maxmemory.onChange(this::evictInBackground);
    }

    public static ErrorReply outOfMemory() {
        return new ErrorReply("OOM command not allowed when used memory > 'maxmemory'.");
    }

    public long usedBytes() {
        return node.keyspace().storage().allocator().usedBytes();
    }

    /** The part of the used memory that eviction would only add to. */
    public long uncountedBytes() {
        return node.replication().excessBacklogBytes()
                + node.persistence().aof().unwrittenBytes();
    }

    /** What the latest {@link #enforce} found, which for a running script is the state when it was sent. */
    public boolean wasOutOfMemory() {
        return outOfMemory;
    }

    /** Returns false if the node is over the limit and nothing more may be evicted. */
    boolean enforce() {
        outOfMemory = settings.maxmemory.get() != 0 && mustEvict() && !evictForAWhile();
        return !outOfMemory;
    }

    private boolean mustEvict() {
        long limit = settings.maxmemory.get();
        return limit != 0
                && usedBytes() - uncountedBytes() > limit
                && !node.persistence().loading().isActive()
                && !node.pauses().writesArePaused()
                && !(node.replication().isReplica()
                        && node.settings().replication.ignoreMaxmemory.get());
    }

    private boolean evictForAWhile() {
        long startNanos = node.clock().advance();
        boolean possible = true;
        while (possible && mustEvict()) {
            possible = freeSomething();
            if (possible && node.clock().advance() - startNanos > budgetNanos()) {
                evictInBackground();
                break;
            }
        }
        node.observers().latency().record("eviction-cycle", (node.clock().nanos() - startNanos) / 1_000_000);
        return possible;
    }

    /** Memory that is already on its way out goes before any key does. */
    private boolean freeSomething() {
        return node.keyspace().reclaimer().step() || evictor.evictOne();
    }

    private void evictInBackground() {
        if (!evictingInBackground) {
            evictingInBackground = true;
            node.loop().start(() -> {
                evictingInBackground = mustEvict() && freeSomething();
                return evictingInBackground;
            });
        }
    }

    private long budgetNanos() {
        int tenacity = settings.evictionTenacity.get();
        if (tenacity == MAX_TENACITY) {
            return Long.MAX_VALUE;
        }
        double growth = Math.pow(1.15, Math.max(0, tenacity - LINEAR_TENACITY));
        return (long) (NANOS_PER_TENACITY * Math.min(tenacity, LINEAR_TENACITY) * growth);
    }
}
