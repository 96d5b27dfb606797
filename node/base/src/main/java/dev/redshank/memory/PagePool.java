package dev.redshank.memory;

import java.util.Arrays;

/**
 * Holds all memory that the allocator has from the system: slabs and large blocks. Each is a run of whole pages, so
 * freeing one causes no fragmentation. A freed run stays resident as a spare until {@link #releaseSpare}, so that
 * freeing makes no system call and a block that comes and goes causes no page faults.
 */
public final class PagePool {
    /**
     * When the pool grows, it releases spares beyond this many bytes, or beyond the least while it is over its limit.
     */
    private static final long MOST_SPARE_BYTES = 64L * 1024 * 1024;

    private static final long LEAST_SPARE_BYTES = 2L * 1024 * 1024;

    /** The source and the spares of all runs of one size. */
    private record Shelf(long runBytes, Regions regions, LongStack spares) {
        Shelf(long runBytes, boolean usesHugePages) {
            this(runBytes, new Regions(runBytes, usesHugePages), new LongStack());
        }
    }

    /** The first shelf is for slabs, and each further one is for a size class of large blocks. */
    private final Shelf[] shelves = new Shelf[1 + SizeClasses.COUNT - SizeClasses.SMALL_COUNT];

    private long reservedBytes;
    private long spareBytes;
    private long lowestSpareBytes;
    private long limitBytes = Long.MAX_VALUE;
    private int nextToRelease;

    PagePool() {
        Arrays.setAll(
                shelves,
                i -> i == 0
                        ? new Shelf(Slab.BYTES, true)
                        : new Shelf(SizeClasses.bytes(SizeClasses.SMALL_COUNT + i - 1), false));
    }

    /** All bytes held from the system: live blocks, fragmentation and spares. */
    public long reservedBytes() {
        return reservedBytes;
    }

    public long spareBytes() {
        return spareBytes;
    }

    /** Sets the size above which the pool keeps only a few spares. */
    public void limit(long bytes) {
        limitBytes = bytes;
    }

    /** The spare bytes that nobody has needed since the previous call, apart from a few that are worth keeping. */
    public long takeIdleBytes() {
        long idle = Math.max(0, lowestSpareBytes - LEAST_SPARE_BYTES);
        lowestSpareBytes = spareBytes;
        return idle;
    }

    /** Gives one spare to the system, and returns its size, or 0 if there is none. */
    public long releaseSpare() {
        if (spareBytes == 0) {
            return 0;
        }
        do {
            nextToRelease = (nextToRelease + 1) % shelves.length;
        } while (shelves[nextToRelease].spares().isEmpty());
        Shelf shelf = shelves[nextToRelease];
        shelf.regions().giveBack(popSpare(shelf));
        reservedBytes -= shelf.runBytes();
        return shelf.runBytes();
    }

    long takeSlab() {
        return take(shelves[0]);
    }

    void giveBackSlab(long slab) {
        giveBack(shelves[0], slab);
    }

    /** Takes a large block. Every size that is given for a large block is an {@link Allocator#footprint}. */
    long takeLarge(long bytes) {
        if (bytes <= SizeClasses.MAX_BYTES) {
            return take(shelfFor(bytes));
        }
        grow(bytes);
        long block = SystemMemory.map(bytes);
        SystemMemory.useHugePages(block, bytes, true);
        return block;
    }

    void giveBackLarge(long block, long bytes) {
        if (bytes <= SizeClasses.MAX_BYTES) {
            giveBack(shelfFor(bytes), block);
        } else {
            reservedBytes -= bytes;
            SystemMemory.unmap(block, bytes);
        }
    }

    /** Resizes a block that is a mapping of its own at both sizes. */
    long remap(long block, long oldBytes, long newBytes) {
        grow(newBytes - oldBytes);
        return SystemMemory.remap(block, oldBytes, newBytes);
    }

    private Shelf shelfFor(long bytes) {
        return shelves[1 + SizeClasses.indexOf(bytes) - SizeClasses.SMALL_COUNT];
    }

    private long take(Shelf shelf) {
        if (!shelf.spares().isEmpty()) {
            return popSpare(shelf);
        }
        grow(shelf.runBytes());
        return shelf.regions().take();
    }

    private void giveBack(Shelf shelf, long run) {
        shelf.spares().push(run);
        spareBytes += shelf.runBytes();
    }

    private long popSpare(Shelf shelf) {
        spareBytes -= shelf.runBytes();
        lowestSpareBytes = Math.min(lowestSpareBytes, spareBytes);
        return shelf.spares().pop();
    }

    private void grow(long bytes) {
        reservedBytes += bytes;
        long released = 0;
        while (released < bytes && spareBytes > (reservedBytes > limitBytes ? LEAST_SPARE_BYTES : MOST_SPARE_BYTES)) {
            released += releaseSpare();
        }
    }
}
