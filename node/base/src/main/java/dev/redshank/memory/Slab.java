package dev.redshank.memory;

/**
 * A run of pages that holds blocks of one size. It starts with a header, found from any block by masking the address:
 *
 * <pre>
 * 0 free list | 8 next slab | 16 previous slab | 24 live blocks | 28 offset of the untouched rest
 * 32 size class | 36 the list that it belongs in | 40 the last pass of compaction that judged it
 * </pre>
 */
final class Slab {
    static final int BYTES = 256 * 1024;

    static final int NEXT = 8;
    static final int PREVIOUS = 16;
    static final int SIZE_CLASS = 32;
    static final int LIST = 36;
    static final int PASS = 40;

    private static final int FREE_LIST = 0;
    private static final int LIVE = 24;
    private static final int UNTOUCHED = 28;
    private static final int HEADER_BYTES = 64;

    private Slab() {}

    static long of(long block) {
        return block & -BYTES;
    }

    static int capacity(int blockBytes) {
        return (BYTES - HEADER_BYTES) / blockBytes;
    }

    static void initialise(long slab, int sizeClass) {
        Memory.putLong(slab + FREE_LIST, 0);
        Memory.putInt(slab + LIVE, 0);
        Memory.putInt(slab + UNTOUCHED, HEADER_BYTES);
        Memory.putInt(slab + SIZE_CLASS, sizeClass);
        Memory.putInt(slab + PASS, 0);
    }

    static int live(long slab) {
        return Memory.getInt(slab + LIVE);
    }

    /** Takes a block from a slab, which must not be full. */
    static long take(long slab, int blockBytes) {
        Memory.putInt(slab + LIVE, live(slab) + 1);
        long block = Memory.getLong(slab + FREE_LIST);
        if (block != 0) {
            Memory.putLong(slab + FREE_LIST, Memory.getLong(block));
            return block;
        }
        int offset = Memory.getInt(slab + UNTOUCHED);
        Memory.putInt(slab + UNTOUCHED, offset + blockBytes);
        return slab + offset;
    }

    static void put(long slab, long block) {
        Memory.putLong(block, Memory.getLong(slab + FREE_LIST));
        Memory.putLong(slab + FREE_LIST, block);
        Memory.putInt(slab + LIVE, live(slab) - 1);
    }
}
