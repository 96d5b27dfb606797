package dev.redshank.memory;

import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;

/** Supplies runs of pages of one size from larger mappings. A run that comes back gives its pages to the system. */
final class Regions {
    private static final long REGION_BYTES = 16L * 1024 * 1024;
    private static final long ALIGNMENT = 2L * 1024 * 1024;

    /** This many regions use no huge pages, so that a node with little data stays small. */
    private static final int SMALL_REGIONS = 2;

    private static final class Region {
        final long mapping;
        final long start;

        /** A bit for each run that is handed out. */
        long taken;

        boolean huge;

        Region(long mapping) {
            this.mapping = mapping;
            this.start = (mapping + ALIGNMENT - 1) & -ALIGNMENT;
        }
    }

    private final long runBytes;
    private final int runs;
    private final boolean usesHugePages;
    private final NavigableMap<Long, Region> all = new TreeMap<>();
    private final NavigableMap<Long, Region> withRoom = new TreeMap<>();

    /** Huge pages save TLB misses. The node never forks, so they cost no copy-on-write. */
    Regions(long runBytes, boolean usesHugePages) {
        this.runBytes = runBytes;
        this.runs = (int) Math.min(Long.SIZE, REGION_BYTES / runBytes);
        this.usesHugePages = usesHugePages;
    }

    /** Takes a run. If its size is a power of two, it is aligned to that size. */
    long take() {
        Region region = withRoom.isEmpty() ? map() : withRoom.firstEntry().getValue();
        int index = Long.numberOfTrailingZeros(~region.taken);
        region.taken |= 1L << index;
        if (Long.bitCount(region.taken) == runs) {
            withRoom.remove(region.start);
        }
        return region.start + index * runBytes;
    }

    void giveBack(long run) {
        Region region = Objects.requireNonNull(all.floorEntry(run)).getValue();
        region.taken &= ~(1L << ((run - region.start) / runBytes));
        if (region.taken == 0) {
            all.remove(region.start);
            withRoom.remove(region.start);
            SystemMemory.unmap(region.mapping, mappedBytes());
            return;
        }
        giveUpHugePages(region);
        if (usesHugePages) {
            SystemMemory.splitHugePage(run);
        }
        SystemMemory.discard(run, runBytes);
        withRoom.put(region.start, region);
    }

    private Region map() {
        Region region = new Region(SystemMemory.map(mappedBytes()));
        all.put(region.start, region);
        withRoom.put(region.start, region);
        region.huge = usesHugePages && all.size() > SMALL_REGIONS;
        SystemMemory.useHugePages(region.mapping, mappedBytes(), region.huge);
        return region;
    }

    /**
     * Turns huge pages off for a region with a released run, which the kernel would otherwise fill again to make a huge
     * page. They stay off, because the copying that makes one can hold a core for tens of milliseconds on a virtual
     * machine.
     */
    private void giveUpHugePages(Region region) {
        if (region.huge) {
            region.huge = false;
            SystemMemory.useHugePages(region.mapping, mappedBytes(), false);
        }
    }

    private long mappedBytes() {
        return runs * runBytes + ALIGNMENT;
    }
}
