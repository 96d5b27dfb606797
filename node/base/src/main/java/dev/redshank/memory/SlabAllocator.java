package dev.redshank.memory;

import java.util.Arrays;

/** Serves small blocks from {@link Slabs} of one size class each, and large ones as whole pages from a {@link PagePool}. */
public final class SlabAllocator implements Allocator {
    private static final int[] SHARE = new int[SizeClasses.SMALL_COUNT];

    static {
        Arrays.setAll(SHARE, Slabs::share);
    }

    private final PagePool pool = new PagePool();
    private final Slabs slabs = new Slabs(pool);
    private final Compactor compactor = new SlabCompactor(slabs);
    private long usedBytes;

    @Override
    public long allocate(long bytes) {
        if (bytes > SizeClasses.MAX_SMALL_BYTES) {
            usedBytes += Allocator.footprint(bytes);
            return pool.takeLarge(Allocator.footprint(bytes));
        }
        int sizeClass = SizeClasses.indexOf(bytes);
        usedBytes += SHARE[sizeClass];
        return slabs.allocate(sizeClass);
    }

    @Override
    public void free(long address, long bytes) {
        if (bytes > SizeClasses.MAX_SMALL_BYTES) {
            usedBytes -= Allocator.footprint(bytes);
            pool.giveBackLarge(address, Allocator.footprint(bytes));
            return;
        }
        int sizeClass = SizeClasses.indexOf(bytes);
        usedBytes -= SHARE[sizeClass];
        slabs.free(address, sizeClass);
    }

    @Override
    public long reallocate(long address, long oldBytes, long newBytes) {
        long oldFootprint = Allocator.footprint(oldBytes);
        long newFootprint = Allocator.footprint(newBytes);
        if (oldFootprint == newFootprint) {
            return address;
        }
        if (Math.min(oldBytes, newBytes) > SizeClasses.MAX_BYTES) {
            usedBytes += newFootprint - oldFootprint;
            return pool.remap(address, oldFootprint, newFootprint);
        }
        long moved = allocate(newBytes);
        Memory.copy(address, moved, Math.min(oldBytes, newBytes));
        free(address, oldBytes);
        return moved;
    }

    @Override
    public long usedBytes() {
        return usedBytes;
    }

    @Override
    public PagePool pages() {
        return pool;
    }

    @Override
    public Compactor compactor() {
        return compactor;
    }
}
