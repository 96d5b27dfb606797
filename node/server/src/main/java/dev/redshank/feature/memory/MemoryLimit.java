package dev.redshank.feature.memory;

import dev.redshank.engine.BlockedOnKeys;
import dev.redshank.engine.Pauses;
import dev.redshank.engine.spec.Flag;
import dev.redshank.feature.diagnostics.LatencyMonitor;
import dev.redshank.feature.persistence.Loading;
import dev.redshank.feature.persistence.Snapshots;
import dev.redshank.feature.replication.Replication;
import dev.redshank.platform.Loop;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.Evictor;
import dev.redshank.store.Keyspace;
import dev.redshank.store.OffHeapStorage;
import dev.redshank.store.StoreSettings;

/**
 * Keeps the node under maxmemory. Before each command it evicts for a short time. If eviction, defragmentation or the
 * disk still falls behind, writes wait while that work goes on in the background, so that both memory and each turn of
 * the event loop stay bounded.
 */
public final class MemoryLimit {
    private static final long NANOS_PER_TENACITY = 50_000;
    private static final int LINEAR_TENACITY = 10;
    private static final int MAX_TENACITY = 100;
    private static final long MEGABYTE = 1024 * 1024;

    /** How far writes may run ahead of eviction. */
    private static final long EVICTION_LAG_BYTES = MEGABYTE;

    /** How much one queue for the disk or for a replica may hold beyond maxmemory. */
    private static final long QUEUE_BYTES = 4 * MEGABYTE;

    private static final long ALL_QUEUES_BYTES = 4 * QUEUE_BYTES;

    private final Loading loading;
    private final Snapshots snapshots;
    private final LatencyMonitor latency;
    private final Keyspace keyspace;
    private final Pauses pauses;
    private final BlockedOnKeys blockedOnKeys;
    private final Replication replication;
    private final Loop loop;
    private final OffHeapStorage storage;
    private final StoreSettings settings;
    private final Evictor evictor;
    private final ProcessMemory process;
    private final ActiveDefrag defrag;
    private boolean evictingInBackground;
    private boolean evictedForLong;
    private boolean outOfMemory;
    private boolean retryScheduled;

    /**
     * Memory over the limit that writes did not cause, as when maxmemory was lowered. Writes do not wait for its
     * eviction.
     */
    private long toleratedExcessBytes;

    public MemoryLimit(
            Keyspace keyspace,
            ProcessMemory process,
            ActiveDefrag defrag,
            Loading loading,
            Snapshots snapshots,
            LatencyMonitor latency,
            Pauses pauses,
            BlockedOnKeys blockedOnKeys,
            Replication replication,
            Loop loop) {

        this.loading = loading;
        this.snapshots = snapshots;
        this.latency = latency;
        this.keyspace = keyspace;
        this.pauses = pauses;
        this.blockedOnKeys = blockedOnKeys;
        this.replication = replication;
        this.loop = loop;
        this.storage = keyspace.storage();
        this.settings = storage.settings();
        this.evictor = new Evictor(keyspace);
        this.process = process;
        this.defrag = defrag;
        settings.maxmemory.onChange(() -> {
            toleratedExcessBytes = Long.MAX_VALUE;
            evictInBackground();
        });
    }

    public static ErrorReply outOfMemory() {
        return new ErrorReply("OOM command not allowed when used memory > 'maxmemory'.");
    }

    public long usedBytes() {
        return storage.allocator().usedBytes();
    }

    /**
     * The memory that does not count against maxmemory: replication and disk queues, which evictions would only
     * lengthen.
     */
    public long uncountedBytes() {
        return replication.excessBacklogBytes() + diskQueueBytes();
    }

    /** Eviction begins when this is over maxmemory. */
    public long countedBytes() {
        return usedBytes() - uncountedBytes() + process.excessBytes() + defrag.headroomBytes();
    }

    /**
     * Whether the latest {@link #enforce} found the node out of memory. A running script sees the state from its start.
     */
    public boolean wasOutOfMemory() {
        return outOfMemory;
    }

    /** How much of the stream, and of its snapshot, may wait in memory for a replica. The rest must go to disk. */
    public long replicaRoomBytes() {
        return isSet() ? Math.max(0, -overBytes()) / 2 + QUEUE_BYTES : Long.MAX_VALUE;
    }

    public void tick() {
        process.tick(isSet());
        storage.allocator().pages().limit(isSet() ? settings.maxmemory.get() - process.excessBytes() : Long.MAX_VALUE);
        defrag.tick();
        if (mustEvict()) {
            evictInBackground();
        }
    }

    /** Evicts if necessary. Returns false if the node is over the limit and nothing more may be evicted. */
    public boolean enforce() {
        outOfMemory = false;
        if (isSet()) {
            outOfMemory = mustEvict() && !evictForAWhile() && overBytes() > 0;
            long over = Math.max(0, overBytes());
            toleratedExcessBytes = over > toleratedExcessBytes && mayEvict() ? toleratedExcessBytes : over;
            defrag.checkBeforeCommand();
        }
        return !outOfMemory;
    }

    /** Whether a command with these flags must be postponed. It is offered again once memory has been recovered. */
    public boolean holdsBack(int flags) {
        boolean waits = isSet() && Flag.mayWrite(flags) && isBehind() && !blockedOnKeys.isRetrying();
        if (waits) {
            retryWhenCaughtUp();
        }
        return waits;
    }

    private boolean isBehind() {
        long lag = overBytes() - toleratedExcessBytes;
        return (evictingInBackground && lag > EVICTION_LAG_BYTES)
                || (diskQueueBytes() > QUEUE_BYTES && lag + uncountedBytes() > ALL_QUEUES_BYTES)
                || defrag.isBehind();
    }

    private void retryWhenCaughtUp() {
        if (!retryScheduled) {
            snapshots.hurry();
            retryScheduled = true;
            loop.after(1, () -> {
                retryScheduled = false;
                if (isSet() && isBehind()) {
                    retryWhenCaughtUp();
                } else {
                    pauses.retryPostponed();
                }
            });
        }
    }

    private boolean isSet() {
        return settings.maxmemory.get() != 0;
    }

    private long diskQueueBytes() {
        return storage.diskQueues().usedBytes() + storage.pins().retainedBytes();
    }

    /** Returns the most that the allocator may hold under maxmemory. */
    public long allocatorLimitBytes() {
        return settings.maxmemory.get() - process.excessBytes() + uncountedBytes();
    }

    private long overBytes() {
        return usedBytes() - allocatorLimitBytes();
    }

    private boolean mustEvict() {
        return isSet() && countedBytes() > settings.maxmemory.get() && mayEvict();
    }

    private boolean mayEvict() {
        return !loading.isActive() && !pauses.writesArePaused() && !replication.ignoresMaxmemory();
    }

    /**
     * Evicts until the time budget is spent, and returns false if nothing can be evicted. Once one command has spent
     * the budget, later commands in the same turn free only one thing each, to learn whether eviction is possible.
     */
    private boolean evictForAWhile() {
        long startNanos = storage.clock().advance();
        boolean possible = true;
        while (possible && mustEvict()) {
            possible = freeSomething();
            if (possible && (evictedForLong || storage.clock().advance() - startNanos > budgetNanos())) {
                evictedForLong = true;
                evictInBackground();
                break;
            }
        }
        latency.record("eviction-cycle", (storage.clock().nanos() - startNanos) / 1_000_000);
        return possible;
    }

    /** Values that wait to be freed lazily are freed before any key is evicted. */
    private boolean freeSomething() {
        return keyspace.reclaimer().step() || evictor.evictOne();
    }

    private void evictInBackground() {
        if (!evictingInBackground) {
            evictingInBackground = true;
            loop.start(() -> {
                evictedForLong = false;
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
