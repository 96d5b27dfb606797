package dev.redshank.memory;

import java.util.Arrays;

/** The slabs of every small size class. Those with room are in their class's list, unless they are being drained. */
final class Slabs {
    /** The list of slabs that take no new block, so that compaction can empty them. */
    private static final int DRAINING = SizeClasses.SMALL_COUNT;

    private static final int[] CAPACITY = new int[SizeClasses.SMALL_COUNT];

    static {
        Arrays.setAll(CAPACITY, sizeClass -> Slab.capacity(SizeClasses.bytes(sizeClass)));
    }

    private final PagePool pool;
    private final long[] lists = new long[DRAINING + 1];
    private final long[] blocks = new long[SizeClasses.SMALL_COUNT];

    /** The number of slabs in each size class, not counting those that are being drained. */
    private final long[] slabs = new long[SizeClasses.SMALL_COUNT];

    private long drainingSlabs;

    Slabs(PagePool pool) {
        this.pool = pool;
    }

    /** The bytes that one block costs: its size, and its share of the unused end of a full slab. */
    static int share(int sizeClass) {
        return Slab.BYTES / CAPACITY[sizeClass];
    }

    long allocate(int sizeClass) {
        long slab = lists[sizeClass] == 0 ? open(sizeClass) : lists[sizeClass];
        long block = Slab.take(slab, SizeClasses.bytes(sizeClass));
        blocks[sizeClass]++;
        if (Slab.live(slab) == CAPACITY[sizeClass]) {
            unlink(slab);
        }
        return block;
    }

    void free(long block, int sizeClass) {
        long slab = Slab.of(block);
        int live = Slab.live(slab);
        blocks[sizeClass]--;
        if (live == 1) {
            leave(slab);
            pool.giveBackSlab(slab);
            return;
        }
        if (live == CAPACITY[sizeClass]) {
            link(slab, sizeClass);
        }
        Slab.put(slab, block);
    }

    /**
     * How many slabs the size class could give up if its blocks were packed tightly. Slabs that are being drained do
     * not count.
     */
    long surplus(int sizeClass) {
        return slabs[sizeClass] - Math.ceilDiv(blocks[sizeClass], CAPACITY[sizeClass]);
    }

    long reclaimableBytes() {
        long count = drainingSlabs;
        for (int sizeClass = 0; sizeClass < slabs.length; sizeClass++) {
            count += surplus(sizeClass);
        }
        return count * Slab.BYTES;
    }

    /** Starts to drain a slab if its class has a surplus, and the slab is half empty or no fuller than the average. */
    void drainIfSparse(long slab, int sizeClass) {
        int live = Slab.live(slab);
        if (surplus(sizeClass) > 0
                && (live <= CAPACITY[sizeClass] / 2 || live * slabs[sizeClass] <= blocks[sizeClass])) {
            leave(slab);
            join(slab, DRAINING);
        }
    }

    static boolean isDraining(long slab) {
        return Memory.getInt(slab + Slab.LIST) == DRAINING;
    }

    /** Lets one slab that did not become empty take blocks again. Returns false if there was none. */
    boolean stopDrainingOne() {
        long slab = lists[DRAINING];
        if (slab != 0) {
            leave(slab);
            join(slab, Memory.getInt(slab + Slab.SIZE_CLASS));
        }
        return slab != 0;
    }

    private long open(int sizeClass) {
        long slab = pool.takeSlab();
        Slab.initialise(slab, sizeClass);
        join(slab, sizeClass);
        return slab;
    }

    private void join(long slab, int list) {
        Memory.putInt(slab + Slab.LIST, list);
        link(slab, list);
        count(list, 1);
    }

    private void leave(long slab) {
        unlink(slab);
        count(Memory.getInt(slab + Slab.LIST), -1);
    }

    private void count(int list, int change) {
        if (list == DRAINING) {
            drainingSlabs += change;
        } else {
            slabs[list] += change;
        }
    }

    private void link(long slab, int list) {
        long head = lists[list];
        Memory.putLong(slab + Slab.NEXT, head);
        Memory.putLong(slab + Slab.PREVIOUS, 0);
        if (head != 0) {
            Memory.putLong(head + Slab.PREVIOUS, slab);
        }
        lists[list] = slab;
    }

    private void unlink(long slab) {
        long next = Memory.getLong(slab + Slab.NEXT);
        long previous = Memory.getLong(slab + Slab.PREVIOUS);
        if (next != 0) {
            Memory.putLong(next + Slab.PREVIOUS, previous);
        }
        if (previous == 0) {
            lists[Memory.getInt(slab + Slab.LIST)] = next;
        } else {
            Memory.putLong(previous + Slab.NEXT, next);
        }
    }
}
