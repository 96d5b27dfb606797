package dev.redshank.feature.memory;

import dev.redshank.engine.CallStack;
import dev.redshank.engine.LateBound;
import dev.redshank.engine.ServerSettings;
import dev.redshank.feature.diagnostics.LatencyMonitor;
import dev.redshank.memory.Allocator;
import dev.redshank.platform.Clock;
import dev.redshank.platform.Loop;
import dev.redshank.store.Defragmenter;
import dev.redshank.store.EvictionPolicy;
import dev.redshank.store.Keyspace;
import dev.redshank.store.StoreSettings;
import dev.redshank.store.TableDefragmenter;
import java.util.function.BiConsumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Active defragmentation. This class decides when the {@link Defragmenter} runs and for how long, and returns spare
 * pages to the system. A pass takes the share of time that the active-defrag directives allow. If fragmentation pushes
 * the node over maxmemory, the pass is urgent and runs at full speed. The {@link TableDefragmenter} runs between
 * passes.
 */
public final class ActiveDefrag {
    /**
     * Fragmentation may exceed maxmemory by this much before an urgent pass begins, and by as much again before it
     * ends.
     */
    private static final long SLACK_BYTES = 4L * 1024 * 1024;

    /**
     * No pass is urgent while live data exceeds maxmemory by this much, because defragmenting could not reach the
     * limit.
     */
    private static final long HOPELESS_BYTES = 8 * SLACK_BYTES;

    /**
     * This share of the growth that a pass permits is allowed at once, so that writes do not wait for the first new
     * slab.
     */
    private static final double HEAD_START = 0.1;

    private static final int HEADROOM_DIVISOR = 50;
    private static final long STUCK_MS = 60_000;

    /** Tables are defragmented at a fixed interval, so that a high hz does not multiply the time that they take. */
    private static final long TABLE_STEP_INTERVAL_MS = 50;

    /** The memory figures at the start of a pass. */
    private record Pass(long reclaimableBytes, long overBytes, long usedBytes, long offeredBytes) {}

    private final ServerSettings serverSettings;
    private final CallStack callStack;
    private final LatencyMonitor latency;
    private final Loop loop;
    private final Allocator allocator;
    private final Clock clock;
    private final StoreSettings settings;
    private final Defragmenter defragmenter;
    private final TableDefragmenter tables;
    private final LateBound<LongSupplier> limitBytes;
    private @Nullable Pass pass;
    private boolean requested;
    private boolean urgent;
    private boolean scheduled;
    private int effortPercent;
    private long allowedNanos;
    private long spentNanos;
    private long highestHeldBytes;
    private long unwantedSpareBytes;
    private long nextTableStepMs;

    /**
     * The fragmentation that the latest pass could not reclaim, such as slabs that hold a client's buffer. It is
     * ignored for {@link #STUCK_MS}, so that passes do not repeat in vain.
     */
    private long stuckBytes;

    private long stuckUntilMs;

    /** {@code limitBytes} gives the most that the allocator may hold under maxmemory. */
    public ActiveDefrag(
            Keyspace keyspace,
            LateBound<LongSupplier> limitBytes,
            ServerSettings serverSettings,
            CallStack callStack,
            LatencyMonitor latency,
            Loop loop) {
        this.serverSettings = serverSettings;
        this.callStack = callStack;
        this.latency = latency;
        this.loop = loop;
        this.allocator = keyspace.storage().allocator();
        this.settings = keyspace.storage().settings();
        this.defragmenter = new Defragmenter(keyspace);
        this.tables = new TableDefragmenter(keyspace);
        this.clock = keyspace.storage().clock();
        this.limitBytes = limitBytes;
    }

    /** The share of time that the running pass may take, or 0 if there is none. */
    public int runningPercent() {
        return pass == null ? 0 : isUnpaced() ? 100 : effortPercent;
    }

    /**
     * The part of maxmemory that eviction leaves free for fragmentation. It grows with maxmemory because a pass reads
     * every key, so a larger node takes more writes during one.
     */
    public long headroomBytes() {
        boolean applies = settings.activeDefrag.get() && settings.evictionPolicy.get() != EvictionPolicy.NOEVICTION;
        return applies ? Math.max(0, settings.maxmemory.get() / HEADROOM_DIVISOR - SLACK_BYTES) : 0;
    }

    public void tick() {
        highestHeldBytes = 0;
        releaseSpares(allocator.pages().takeIdleBytes());
        if (!settings.activeDefrag.get() && !requested) {
            defragmenter.skipToEnd();
        }
        allowedNanos = 0;
        updatePass();
        stepTables();
    }

    /** Starts an urgent pass if memory has grown too far. It runs before each command while maxmemory is set. */
    public void checkBeforeCommand() {
        if (heldBytes() > highestHeldBytes) {
            highestHeldBytes = heldBytes();
            if (!urgent && overBytes() > beginBytes()) {
                updatePass();
            }
        }
    }

    /** Whether memory has grown faster than the urgent pass has progressed. Writes wait while it has. */
    public boolean isBehind() {
        if (!urgent || pass == null) {
            return false;
        }
        double done = (double) (defragmenter.mover().offeredBytes() - pass.offeredBytes()) / pass.usedBytes();
        double earned = HEAD_START + (1 - HEAD_START) * done;
        long growthBytes = 2 * SLACK_BYTES - beginBytes();
        return overBytes() > Math.max(beginBytes(), pass.overBytes()) + growthBytes * Math.min(1, earned);
    }

    /** MEMORY PURGE: returns every spare page now, and starts a full-speed pass, whatever the directives say. */
    public void purge() {
        while (allocator.pages().releaseSpare() > 0) {}
        requested = true;
        defragmenter.rewind();
        updatePass();
    }

    public void describeStatistics(BiConsumer<String, Object> field) {
        field.accept("active_defrag_hits", defragmenter.mover().movedBlocks());
        field.accept("active_defrag_misses", defragmenter.mover().keptBlocks());
        field.accept("total_active_defrag_time", spentNanos / 1_000_000);
    }

    public void resetStatistics() {
        defragmenter.mover().resetStatistics();
        spentNanos = 0;
    }

    private void stepTables() {
        long nowMs = clock.elapsedMs();
        if (!settings.activeDefrag.get()) {
            tables.stop();
        } else if (pass == null && !callStack.isRunning() && nowMs >= nextTableStepMs) {
            nextTableStepMs = nowMs + TABLE_STEP_INTERVAL_MS;
            tables.step();
        }
    }

    private void updatePass() {
        long reclaimable = allocator.compactor().reclaimableBytes();
        stuckBytes = clock.elapsedMs() < stuckUntilMs ? Math.min(stuckBytes, reclaimable) : 0;
        long fresh = reclaimable - stuckBytes;
        boolean enabled = settings.activeDefrag.get();
        urgent = enabled && (fresh >= SLACK_BYTES || (urgent && pass != null)) && fragmentationExceedsLimit();
        double percent = 100.0 * fresh / allocator.usedBytes();
        boolean worthwhile =
                enabled && fresh >= settings.defragIgnoreBytes.get() && percent >= settings.defragLowerPercent.get();
        if (pass == null && (requested || urgent || worthwhile)) {
            tables.stop();
            pass = new Pass(
                    reclaimable,
                    overBytes(),
                    allocator.usedBytes(),
                    defragmenter.mover().offeredBytes());
            effortPercent = 0;
            defragmenter.begin();
        }
        if (pass != null) {
            effortPercent = Math.max(effortPercent, effortAt(percent));
            allowedNanos = effortPercent * 10_000_000L / serverSettings.hz.get();
            schedule();
        }
    }

    /**
     * Returns how far over the limit an urgent pass begins. Half of the headroom is left for the writes that arrive
     * during the pass.
     */
    private long beginBytes() {
        return SLACK_BYTES - headroomBytes() / 2;
    }

    private boolean fragmentationExceedsLimit() {
        return settings.maxmemory.get() != 0
                && overBytes() > beginBytes()
                && allocator.usedBytes() - limitBytes.get().getAsLong() < HOPELESS_BYTES;
    }

    private int effortAt(double fragmentationPercent) {
        int lower = settings.defragLowerPercent.get();
        int least = settings.defragLeastEffort.get();
        double position = (fragmentationPercent - lower) / Math.max(1, settings.defragUpperPercent.get() - lower);
        return (int) (least + Math.clamp(position, 0, 1) * Math.max(0, settings.defragMostEffort.get() - least));
    }

    private void schedule() {
        if (!scheduled) {
            scheduled = true;
            loop.start(() -> scheduled = step());
        }
    }

    /**
     * No step runs during a command. A command that serves the event loop while it runs may hold references to values,
     * which must not move.
     */
    private boolean step() {
        if (pass == null || callStack.isRunning() || (allowedNanos <= 0 && !isUnpaced())) {
            return false;
        }
        long startNanos = clock.nanos();
        boolean more = defragmenter.step();
        long nanos = clock.advance() - startNanos;
        allowedNanos -= nanos;
        spentNanos += nanos;
        latency.record("active-defrag-cycle", nanos / 1_000_000);
        if (!more) {
            finish(pass);
        }
        return more;
    }

    private void finish(Pass finished) {
        long left = allocator.compactor().reclaimableBytes();
        stuckBytes = left > finished.reclaimableBytes() / 4 * 3 ? Math.min(left, finished.reclaimableBytes()) : 0;
        stuckUntilMs = clock.elapsedMs() + STUCK_MS;
        pass = null;
        requested = false;
        urgent = false;
        highestHeldBytes = 0;
    }

    private void releaseSpares(long bytes) {
        boolean releasing = unwantedSpareBytes > 0;
        if (bytes > 0) {
            unwantedSpareBytes = bytes;
        }
        if (bytes > 0 && !releasing) {
            loop.start(() -> {
                long released = allocator.pages().releaseSpare();
                unwantedSpareBytes = released == 0 ? 0 : unwantedSpareBytes - released;
                return unwantedSpareBytes > 0;
            });
        }
    }

    private boolean isUnpaced() {
        return urgent || requested;
    }

    private long heldBytes() {
        return allocator.pages().reservedBytes() - allocator.pages().spareBytes();
    }

    private long overBytes() {
        return heldBytes() - limitBytes.get().getAsLong();
    }
}
