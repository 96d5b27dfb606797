package dev.redshank.memory;

/**
 * Serves small blocks from slabs of one size class each, and large ones from the C heap. A slab starts with a header,
 * found from any of its blocks by masking the address:
 *
 * <pre>
 * 0 free list | 8 next slab | 16 previous slab | 24 live blocks | 28 offset of the untouched rest
 * </pre>
 */
public final class SlabAllocator implements Allocator {
    private static final int FREE_LIST = 0;
    private static final int NEXT = 8;
    private static final int PREVIOUS = 16;
    private static final int LIVE = 24;
    private static final int UNTOUCHED = 28;
    private static final int HEADER_BYTES = 64;

    private final SlabPool pool = new SlabPool();

    /** For each size class, a list of the slabs that have room. */
    private final long[] open = new long[SizeClasses.COUNT];

    private long smallBytes;
    private long largeBytes;

    @Override
    public long allocate(long bytes) {
        if (bytes > SizeClasses.MAX_BYTES) {
            largeBytes += bytes;
            return SystemMemory.reallocate(0, bytes);
        }
        int sizeClass = SizeClasses.indexOf(bytes);
        int blockBytes = SizeClasses.bytes(sizeClass);
        long slab = open[sizeClass] == 0 ? openSlab(sizeClass) : open[sizeClass];
        long block = Memory.getLong(slab + FREE_LIST);
        if (block == 0) {
            int offset = Memory.getInt(slab + UNTOUCHED);
            Memory.putInt(slab + UNTOUCHED, offset + blockBytes);
            block = slab + offset;
        } else {
            Memory.putLong(slab + FREE_LIST, Memory.getLong(block));
        }
        int live = Memory.getInt(slab + LIVE) + 1;
        Memory.putInt(slab + LIVE, live);
        if (isFull(live, blockBytes)) {
            unlink(slab, sizeClass);
        }
        smallBytes += blockBytes;
        return block;
    }

    @Override
    public void free(long address, long bytes) {
        if (bytes > SizeClasses.MAX_BYTES) {
            largeBytes -= bytes;
            SystemMemory.free(address);
            return;
        }
        int sizeClass = SizeClasses.indexOf(bytes);
        int blockBytes = SizeClasses.bytes(sizeClass);
        long slab = address & -SlabPool.SLAB_BYTES;
        int live = Memory.getInt(slab + LIVE);
        smallBytes -= blockBytes;
        if (live == 1) {
            unlink(slab, sizeClass);
            pool.giveBack(slab);
            return;
        }
        if (isFull(live, blockBytes)) {
            link(slab, sizeClass);
        }
        Memory.putLong(address, Memory.getLong(slab + FREE_LIST));
        Memory.putLong(slab + FREE_LIST, address);
        Memory.putInt(slab + LIVE, live - 1);
    }

    @Override
    public long reallocate(long address, long oldBytes, long newBytes) {
        if (oldBytes > SizeClasses.MAX_BYTES && newBytes > SizeClasses.MAX_BYTES) {
            largeBytes += newBytes - oldBytes;
            return SystemMemory.reallocate(address, newBytes);
        }
        if (Allocator.footprint(oldBytes) == Allocator.footprint(newBytes)) {
            return address;
        }
        long moved = allocate(newBytes);
        Memory.copy(address, moved, Math.min(oldBytes, newBytes));
        free(address, oldBytes);
        return moved;
    }

    @Override
    public long usedBytes() {
        return smallBytes + largeBytes;
    }

    @Override
    public long reservedBytes() {
        return pool.reservedBytes() + largeBytes;
    }

    private static boolean isFull(int liveBlocks, int blockBytes) {
        return HEADER_BYTES + (liveBlocks + 1) * blockBytes > SlabPool.SLAB_BYTES;
    }

    private long openSlab(int sizeClass) {
        long slab = pool.take();
        Memory.putLong(slab + FREE_LIST, 0);
        Memory.putInt(slab + LIVE, 0);
        Memory.putInt(slab + UNTOUCHED, HEADER_BYTES);
        link(slab, sizeClass);
        return slab;
    }

    private void link(long slab, int sizeClass) {
        long head = open[sizeClass];
        Memory.putLong(slab + NEXT, head);
        Memory.putLong(slab + PREVIOUS, 0);
        if (head != 0) {
            Memory.putLong(head + PREVIOUS, slab);
        }
        open[sizeClass] = slab;
    }

    private void unlink(long slab, int sizeClass) {
        long next = Memory.getLong(slab + NEXT);
        long previous = Memory.getLong(slab + PREVIOUS);
        if (next != 0) {
            Memory.putLong(next + PREVIOUS, previous);
        }
        if (previous == 0) {
            open[sizeClass] = next;
        } else {
            Memory.putLong(previous + NEXT, next);
        }
    }
}
