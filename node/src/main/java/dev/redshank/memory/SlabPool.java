package dev.redshank.memory;

/** Supplies aligned slabs from large mappings, and gives the pages of unused ones back to the system. */
final class SlabPool {
    static final int SLAB_BYTES = 256 * 1024;

    private static final long REGION_BYTES = 32L * 1024 * 1024;
    private static final long HUGE_PAGE_BYTES = 2L * 1024 * 1024;

    /** Empty slabs that keep their pages, so that a block that comes and goes causes no page faults. */
    private static final int WARM_SLABS = 8;

    private final LongStack warm = new LongStack();
    private final LongStack discarded = new LongStack();
    private long next;
    private long regionEnd;
    private long residentSlabs;

    long take() {
        if (!warm.isEmpty()) {
            return warm.pop();
        }
        residentSlabs++;
        if (!discarded.isEmpty()) {
            return discarded.pop();
        }
        if (next == regionEnd) {
            mapRegion();
        }
        long slab = next;
        next += SLAB_BYTES;
        return slab;
    }

    void giveBack(long slab) {
        if (warm.size() < WARM_SLABS) {
            warm.push(slab);
            return;
        }
        SystemMemory.discard(slab, SLAB_BYTES);
        discarded.push(slab);
        residentSlabs--;
    }

    long reservedBytes() {
        return residentSlabs * SLAB_BYTES;
    }

    private void mapRegion() {
        boolean first = regionEnd == 0;
        next = (SystemMemory.map(REGION_BYTES + HUGE_PAGE_BYTES) + HUGE_PAGE_BYTES - 1) & -HUGE_PAGE_BYTES;
        regionEnd = next + REGION_BYTES;
        // Huge pages save TLB misses, and with no fork they cost no copying. A small node does without, to stay small.
        if (!first) {
            SystemMemory.preferHugePages(next, REGION_BYTES);
        }
    }
}
