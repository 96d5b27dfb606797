package dev.redshank.lua;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Loads Lua's shared library and calls C functions. Pointers are longs. On the supported 64-bit platforms every integer
 * argument travels in a register of its own, so one signature serves all functions, and few stubs need making.
 */
final class NativeCalls {
    /** All of the address space, for reading what Lua points at. */
    static final MemorySegment MEMORY = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);

    private static final Linker LINKER = Linker.nativeLinker();
    private static final Linker.Option LEAF = Linker.Option.critical(false);
    private static final FunctionDescriptor WORDS =
            FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG);
    private static final MethodHandle CALL = LINKER.downcallHandle(WORDS);
    private static final MethodHandle CALL_LEAF = LINKER.downcallHandle(WORDS, LEAF);
    private static final MethodHandle GET_DOUBLE =
            LINKER.downcallHandle(FunctionDescriptor.of(JAVA_DOUBLE, JAVA_LONG, JAVA_LONG), LEAF);
    private static final MethodHandle PUT_DOUBLE =
            LINKER.downcallHandle(FunctionDescriptor.ofVoid(JAVA_LONG, JAVA_DOUBLE), LEAF);

    private static @Nullable SymbolLookup symbols;

    /** Java code that C calls. It must not throw. */
    @FunctionalInterface
    interface Callback {
        long run(long first, long second, long third, long fourth);
    }

    private NativeCalls() {}

    /** Loads the library. This must succeed before any other class of this package uses Lua. */
    static synchronized void load() throws IOException {
        if (symbols != null) {
            return;
        }
        String name = libraryName();
        Path file = Files.createTempFile("redshank-", name);
        try (InputStream library = NativeCalls.class.getResourceAsStream("/" + name)) {
            if (library == null) {
                throw new IOException(name + " is not on the class path");
            }
            byte[] code = library.readAllBytes();
            FullStringHash.apply(name, code);
            Files.write(file, code);
            symbols = SymbolLookup.libraryLookup(file, Arena.global()).or(LINKER.defaultLookup());
        } catch (IllegalArgumentException e) {
            throw new IOException(e.getMessage() + "; java.io.tmpdir must allow executables", e);
        } finally {
            Files.delete(file);
        }
    }

    static MemorySegment function(String name) {
        return Objects.requireNonNull(symbols).findOrThrow(name);
    }

    static long pointerTo(Callback callback, Arena arena) {
        try {
            MethodHandle run = MethodHandles.lookup().findVirtual(Callback.class, "run", WORDS.toMethodType());
            return LINKER.upcallStub(run.bindTo(callback), WORDS, arena).address();
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("Callback.run", e);
        }
    }

    static long call(MemorySegment function, long first, long second, long third, long fourth) {
        try {
            return (long) CALL.invokeExact(function, first, second, third, fourth);
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
    }

    /**
     * A faster call, for a C function that never calls back into Java. Any Lua function that may allocate does call
     * back.
     */
    static long leaf(MemorySegment function, long first, long second, long third, long fourth) {
        try {
            return (long) CALL_LEAF.invokeExact(function, first, second, third, fourth);
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
    }

    static double getDouble(MemorySegment function, long first, long second) {
        try {
            return (double) GET_DOUBLE.invokeExact(function, first, second);
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
    }

    static void putDouble(MemorySegment function, long first, double second) {
        try {
            PUT_DOUBLE.invokeExact(function, first, second);
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
    }

    private static String libraryName() throws IOException {
        String platform = System.getProperty("os.name") + " " + System.getProperty("os.arch");
        return switch (platform) {
            case "Linux amd64" -> "liblua5164.so";
            case "Linux aarch64" -> "liblua51arm64.so";
            case "Mac OS X x86_64" -> "liblua5164.dylib";
            case "Mac OS X aarch64" -> "liblua51arm64.dylib";
            default -> throw new IOException("there is no build of it for " + platform);
        };
    }
}
