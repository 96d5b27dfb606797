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

    private static final MethodHandle MMAP = function(
            "mmap", FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_INT, JAVA_INT, JAVA_INT, JAVA_LONG));
    private static final MethodHandle MADVISE =
            function("madvise", FunctionDescriptor.of(JAVA_INT, JAVA_LONG, JAVA_LONG, JAVA_INT));
    private static final MethodHandle REALLOC =
            function("realloc", FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, JAVA_LONG));
    private static final MethodHandle FREE = function("free", FunctionDescriptor.ofVoid(JAVA_LONG));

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

    /** Gives the pages back to the system and keeps their addresses. */
    static void discard(long address, long bytes) {
        advise(address, bytes, DONT_NEED);
    }

    static void preferHugePages(long address, long bytes) {
        if (LINUX) {
            advise(address, bytes, HUGE_PAGES);
        }
    }

    /** Resizes a block of the C heap; address 0 allocates one. */
    static long reallocate(long address, long bytes) {
        long moved;
        try {
            moved = (long) REALLOC.invokeExact(address, bytes);
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
        return orOutOfMemory(moved, bytes);
    }

    static void free(long address) {
        try {
            FREE.invokeExact(address);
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
