package dev.redshank.memory;

/** The C library's memory calls. */
final class SystemMemory {
    private static final boolean LINUX = "Linux".equals(System.getProperty("os.name"));
    private static final int READ_WRITE = 0x3;
    private static final int PRIVATE_ANONYMOUS = LINUX ? 0x22 : 0x1002;
    private static final int DONT_NEED = 4;
    private static final int HUGE_PAGES = 14;
    private static final int NO_HUGE_PAGES = 15;
    private static final int COLD = 20;
    private static final int MAY_MOVE = 1;

    private static final CFunction MMAP = CFunction.named("mmap");
    private static final CFunction MADVISE = CFunction.named("madvise");
    private static final CFunction MUNMAP = CFunction.named("munmap");
    private static final long PAGE_BYTES = CFunction.named("getpagesize").forInt(0, 0, 0);

    /** Holds mremap, which only Linux has, so that it is looked up on first use. */
    private static final class Remap {
        static final CFunction MREMAP = CFunction.named("mremap");
    }

    private SystemMemory() {}

    /** Reserves zeroed pages, which cost nothing until they are touched. */
    static long map(long bytes) {
        return orOutOfMemory(MMAP.call(0, bytes, READ_WRITE, PRIVATE_ANONYMOUS, -1, 0), bytes);
    }

    static void unmap(long address, long bytes) {
        // munmap fails only if the process has too many mappings. Discarding the pages then loses only their addresses.
        if (MUNMAP.forInt(address, bytes, 0) != 0) {
            discard(address, bytes);
        }
    }

    /** Resizes a whole mapping, and returns its address, which may be new. */
    static long remap(long address, long oldBytes, long newBytes) {
        if (LINUX) {
            return orOutOfMemory(Remap.MREMAP.call(address, oldBytes, newBytes, MAY_MOVE, 0, 0), newBytes);
        }
        long moved = map(newBytes);
        Memory.copy(address, moved, Math.min(oldBytes, newBytes));
        unmap(address, oldBytes);
        return moved;
    }

    /** Gives the pages that lie wholly in the range back to the system, and keeps their addresses. */
    static void discard(long address, long bytes) {
        long start = (address + PAGE_BYTES - 1) & -PAGE_BYTES;
        long end = (address + bytes) & -PAGE_BYTES;
        if (start < end) {
            advise(start, end - start, DONT_NEED);
        }
    }

    /**
     * Makes the kernel split a huge page now, by advising that one small page in it is cold. A discarded part of a huge
     * page stays charged to the container until the split, which the kernel otherwise puts off.
     */
    static void splitHugePage(long address) {
        if (LINUX) {
            advise(address, PAGE_BYTES, COLD);
        }
    }

    static void useHugePages(long address, long bytes, boolean huge) {
        if (LINUX) {
            advise(address, bytes, huge ? HUGE_PAGES : NO_HUGE_PAGES);
        }
    }

    /** Calls madvise and ignores a failure, because refused advice costs only speed or memory. */
    private static void advise(long address, long bytes, int advice) {
        MADVISE.forInt(address, bytes, advice);
    }

    private static long orOutOfMemory(long address, long bytes) {
        if (address == 0 || address == -1) {
            throw new OutOfMemoryError("the system refused " + bytes + " more bytes; set maxmemory");
        }
        return address;
    }
}
