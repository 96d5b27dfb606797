package dev.redshank.feature.memory;

import dev.redshank.engine.MemoryHeadroom;
import dev.redshank.memory.PagePool;
import dev.redshank.platform.Clock;
import dev.redshank.platform.OperatingSystem;

/**
 * Watches what the process holds outside the allocator, while maxmemory is set: the Java heap, compiled code, Lua and
 * replies that the network has not taken. It asks the kernel, so nothing is left out.
 */
public final class ProcessMemory implements MemoryHeadroom {
    /** The process may hold this much outside the allocator before the rest counts against maxmemory. */
    public static final long ALLOWANCE_BYTES = 80L * 1024 * 1024;

    /** This much of the container's limit is left for the kernel and for the program's own files. */
    private static final long MARGIN_BYTES = 24L * 1024 * 1024;

    /** A buffer of this size is never refused. */
    private static final long SMALL_BYTES = 128 * 1024;

    private static final long SMALL_HEAP_BYTES = 32L * 1024 * 1024;
    private static final long FRESH_NANOS = 1_000_000;

    /** The garbage collections that this class requests take at most a thousandth of the time. */
    private static final int COLLECTION_PAUSE_FACTOR = 1000;

    private final OperatingSystem system;
    private final PagePool pages;
    private final Clock clock;
    private boolean watching;
    private long outsideBytes;
    private long measuredNanos;
    private long nextCollectionNanos = Long.MIN_VALUE;

    public ProcessMemory(PagePool pages, Clock clock, OperatingSystem system) {
        this.system = system;
        this.pages = pages;
        this.clock = clock;
    }

    /** Returns the memory outside the allocator that counts against maxmemory. */
    public long excessBytes() {
        return Math.max(0, outsideBytes - ALLOWANCE_BYTES);
    }

    /**
     * The most that one client or script may hold without endangering the process, as of the latest measurement. It is a
     * quarter of what the container has left, since a buffer is copied when it grows and when it is used.
     */
    @Override
    public long roomBytes() {
        if (!watching) {
            return Integer.MAX_VALUE;
        }
        return Math.clamp(leftBytes() / 4, SMALL_BYTES, Integer.MAX_VALUE);
    }

    @Override
    public boolean hasRoomFor(long bytes) {
        if (bytes <= SMALL_BYTES || !watching) {
            return true;
        }
        if (clock.advance() - measuredNanos > FRESH_NANOS) {
            measure();
        }
        return bytes / 2 < roomBytes() && roomBytes() > SMALL_BYTES;
    }

    @Override
    public long missingBytes() {
        if (!watching) {
            return 0;
        }
        measure();
        return Math.max(0, MARGIN_BYTES - leftBytes());
    }

    public void tick(boolean isLimited) {
        watching = isLimited;
        outsideBytes = 0;
        if (watching) {
            measure();
        }
        if (excessBytes() > 0) {
            shrinkHeap();
        }
    }

    private long leftBytes() {
        return system.availableBytes() - MARGIN_BYTES - (outsideBytes + pages.reservedBytes() - pages.spareBytes());
    }

    private void measure() {
        measuredNanos = clock.nanos();
        outsideBytes = system.anonymousBytes() - pages.reservedBytes();
    }

    /**
     * Requests a full collection. Only that shrinks the Java heap, and the JVM would never run one on a heap that a
     * burst has left large.
     */
    private void shrinkHeap() {
        long startNanos = clock.advance();
        if (Runtime.getRuntime().totalMemory() > SMALL_HEAP_BYTES && startNanos >= nextCollectionNanos) {
            System.gc();
            nextCollectionNanos = startNanos + (clock.advance() - startNanos) * COLLECTION_PAUSE_FACTOR;
            measure();
        }
    }
}
