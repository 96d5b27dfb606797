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
 * Decides when the {@link Defragmenter} runs and how hard, and gives spare pages back to the system. A pass takes the share
 * of time that the active-defrag directives allow, unless gaps are pushing the node over maxmemory. Between passes, the
 * {@link TableDefragmenter} has its turn.
 */
public final class Compaction {
    /** How far gaps may go beyond maxmemory before a pass begins, and how much further before it must have ended. */
    private static final long SLACK_BYTES = 4L * 1024 * 1024;

    /** A node that holds this much more than maxmemory in live data gains nothing by hurrying. */
    private static final long HOPELESS_BYTES = 8 * SLACK_BYTES;

    /** This part of a pass's growth is allowed from its start, so that writes do not wait for the first new slab. */
    private static final double HEAD_START = 0.1;

    private static final int HEADROOM_DIVISOR = 50;
    private static final long STUCK_MS = 60_000;

    /** So that a high hz does not multiply the time that tables take. */
    private static final long TABLE_STEP_INTERVAL_MS = 50;

    /** The state of things when a pass began. */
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

    /** What the latest pass could not reclaim, such as slabs that hold a client's buffer. It starts no pass for a while. */
    private long stuckBytes;

    private long stuckUntilMs;

    /** The supplier gives what the allocator may hold under maxmemory. */
    public Compaction(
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

    /** The part of maxmemory that eviction leaves for gaps. A pass reads every key, so more keys need more room. */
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
        review();
        stepTables();
    }

    /** Runs before each command while maxmemory is set. */
    public void keepUp() {
        if (heldBytes() > highestHeldBytes) {
            highestHeldBytes = heldBytes();
            if (!urgent && overBytes() > beginBytes()) {
                review();
            }
        }
    }

    /** Whether memory has grown by more than the part of an urgent pass that is done. */
    public boolean isBehind() {
        if (!urgent || pass == null) {
            return false;
        }
        double done = (double) (defragmenter.mover().offeredBytes() - pass.offeredBytes()) / pass.usedBytes();
        double earned = HEAD_START + (1 - HEAD_START) * done;
        long growthBytes = 2 * SLACK_BYTES - beginBytes();
        return overBytes() > Math.max(beginBytes(), pass.overBytes()) + growthBytes * Math.min(1, earned);
    }

    /** Gives back every spare page now, and has a whole pass made at full speed, whatever the directives say. */
    public void purge() {
        while (allocator.pages().releaseSpare() > 0) {}
        requested = true;
        defragmenter.rewind();
        review();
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

    private void review() {
        long reclaimable = allocator.compactor().reclaimableBytes();
        stuckBytes = clock.elapsedMs() < stuckUntilMs ? Math.min(stuckBytes, reclaimable) : 0;
        long fresh = reclaimable - stuckBytes;
        boolean enabled = settings.activeDefrag.get();
        urgent = enabled && (fresh >= SLACK_BYTES || (urgent && pass != null)) && gapsExceedLimit();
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
     * How far over the limit an urgent pass begins. Half of the headroom is left for the pass itself, so the longer it
     * takes, the more may be written meanwhile.
     */
    private long beginBytes() {
        return SLACK_BYTES - headroomBytes() / 2;
    }

    private boolean gapsExceedLimit() {
        return settings.maxmemory.get() != 0
                && overBytes() > beginBytes()
                && allocator.usedBytes() - limitBytes.get().getAsLong() < HOPELESS_BYTES;
    }

    private int effortAt(double gapPercent) {
        int lower = settings.defragLowerPercent.get();
        int least = settings.defragLeastEffort.get();
        double position = (gapPercent - lower) / Math.max(1, settings.defragUpperPercent.get() - lower);
        return (int) (least + Math.clamp(position, 0, 1) * Math.max(0, settings.defragMostEffort.get() - least));
    }

    private void schedule() {
        if (!scheduled) {
            scheduled = true;
            loop.start(() -> scheduled = step());
        }
    }

    /** A command that lends out the thread, as DEBUG RELOAD does, may hold values, which must not move under it. */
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
