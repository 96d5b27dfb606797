package dev.redshank.memory;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.invoke.MethodHandle;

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

    private static final MethodHandle MMAP = function(
            "mmap", FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_INT, JAVA_INT, JAVA_INT, JAVA_LONG));
    private static final MethodHandle MADVISE =
            function("madvise", FunctionDescriptor.of(JAVA_INT, JAVA_LONG, JAVA_LONG, JAVA_INT));
    private static final MethodHandle MUNMAP =
            function("munmap", FunctionDescriptor.of(JAVA_INT, JAVA_LONG, JAVA_LONG));
    private static final long PAGE_BYTES = pageBytes();

    /** Only Linux has this. */
    private static final class Remap {
        static final MethodHandle MREMAP =
                function("mremap", FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_INT));
    }

    private SystemMemory() {}

    private static MethodHandle function(String name, FunctionDescriptor signature) {
        Linker linker = Linker.nativeLinker();
        return linker.downcallHandle(linker.defaultLookup().findOrThrow(name), signature);
    }

    /** Reserves zeroed pages, which cost nothing until they are touched. */
    static long map(long bytes) {
        long address;
        try {
            address = (long) MMAP.invokeExact(0L, bytes, READ_WRITE, PRIVATE_ANONYMOUS, -1, 0L);
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
        return orOutOfMemory(address, bytes);
    }

    static void unmap(long address, long bytes) {
        try {
            // It fails only if the process has too many mappings, and then the addresses alone are lost.
            if ((int) MUNMAP.invokeExact(address, bytes) != 0) {
                discard(address, bytes);
            }
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
    }

    /** Resizes a whole mapping, and returns its address, which may be new. */
    static long remap(long address, long oldBytes, long newBytes) {
        long moved;
        if (!LINUX) {
            moved = map(newBytes);
            Memory.copy(address, moved, Math.min(oldBytes, newBytes));
            unmap(address, oldBytes);
            return moved;
        }
        try {
            moved = (long) Remap.MREMAP.invokeExact(address, oldBytes, newBytes, MAY_MOVE);
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
        return orOutOfMemory(moved, newBytes);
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
     * A discarded part of a huge page stays charged to the container until the kernel splits that page, which it puts off.
     * Advice that one small page in it is cold makes it do so now.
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

    private static long pageBytes() {
        try {
            return (int)
                    function("getpagesize", FunctionDescriptor.of(JAVA_INT)).invokeExact();
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
    }

    private static void advise(long address, long bytes, int advice) {
        try {
            // Refused advice costs speed or memory, never correctness.
            int _ = (int) MADVISE.invokeExact(address, bytes, advice);
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
    }

    private static long orOutOfMemory(long address, long bytes) {
        if (address == 0 || address == -1) {
            throw new OutOfMemoryError("the system refused " + bytes + " more bytes; set maxmemory");
        }
        return address;
    }
}
