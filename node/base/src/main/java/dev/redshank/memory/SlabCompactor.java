package dev.redshank.memory;

/**
 * Defragments slabs. When a pass first meets a slab it decides whether to drain it, and then moves every block out of
 * the slabs that it drains.
 */
final class SlabCompactor implements Compactor {
    private final Slabs slabs;

    /**
     * Marks the size classes that had a slab to spare when the pass began. Blocks of other classes are skipped unread.
     */
    private final boolean[] sparse = new boolean[SizeClasses.SMALL_COUNT];

    private int pass;

    SlabCompactor(Slabs slabs) {
        this.slabs = slabs;
    }

    @Override
    public long reclaimableBytes() {
        return slabs.reclaimableBytes();
    }

    @Override
    public void beginPass() {
        pass++;
        for (int sizeClass = 0; sizeClass < sparse.length; sizeClass++) {
            sparse[sizeClass] = slabs.surplus(sizeClass) > 0;
        }
    }

    @Override
    public long offer(long address, long bytes) {
        if (bytes > SizeClasses.MAX_SMALL_BYTES || !sparse[SizeClasses.indexOf(bytes)]) {
            return address;
        }
        int sizeClass = SizeClasses.indexOf(bytes);
        long slab = Slab.of(address);
        if (Memory.getInt(slab + Slab.PASS) != pass) {
            Memory.putInt(slab + Slab.PASS, pass);
            slabs.drainIfSparse(slab, sizeClass);
        }
        if (!Slabs.isDraining(slab)) {
            return address;
        }
        long moved = slabs.allocate(sizeClass);
        // The receiving slab must not be drained in this pass, which will not meet the moved block again and so could
        // never empty it.
        Memory.putInt(Slab.of(moved) + Slab.PASS, pass);
        Memory.copy(address, moved, bytes);
        slabs.free(address, sizeClass);
        return moved;
    }

    @Override
    public boolean endPassStep() {
        return slabs.stopDrainingOne();
    }
}
