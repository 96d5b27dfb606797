package dev.redshank.memory;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;

/**
 * A function of the C library that takes up to six integers or pointers. Each argument travels in a register of its
 * own, so one signature serves all functions. That shortens start-up, because the JVM generates code for each
 * signature.
 */
public record CFunction(MemorySegment address) {
    private static final MethodHandle CALL = Linker.nativeLinker()
            .downcallHandle(
                    FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG));

    public static CFunction named(String name) {
        return new CFunction(Linker.nativeLinker().defaultLookup().findOrThrow(name));
    }

    /** Calls a function that returns a C {@code int}. */
    public int forInt(long first, long second, long third) {
        return (int) call(first, second, third, 0, 0, 0);
    }

    long call(long first, long second, long third, long fourth, long fifth, long sixth) {
        try {
            return (long) CALL.invokeExact(address, first, second, third, fourth, fifth, sixth);
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
    }
}
