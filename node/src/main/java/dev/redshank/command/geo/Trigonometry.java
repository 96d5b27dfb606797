package dev.redshank.command.geo;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;

/**
 * The C library's functions, which Redis uses. Java's differ now and then in the last bit, and that would show in stored
 * distances.
 */
final class Trigonometry {
    private static final MethodHandle SIN = link("sin");
    private static final MethodHandle COS = link("cos");
    private static final MethodHandle ASIN = link("asin");

    private Trigonometry() {}

    static double sin(double radians) {
        return call(SIN, radians);
    }

    static double cos(double radians) {
        return call(COS, radians);
    }

    static double asin(double sine) {
        return call(ASIN, sine);
    }

    private static double call(MethodHandle function, double argument) {
        try {
            return (double) function.invokeExact(argument);
        } catch (Throwable e) {
            throw new IllegalStateException("a call to the C math library failed", e);
        }
    }

    private static MethodHandle link(String name) {
        Linker linker = Linker.nativeLinker();
        return linker.downcallHandle(
                linker.defaultLookup().findOrThrow(name),
                FunctionDescriptor.of(ValueLayout.JAVA_DOUBLE, ValueLayout.JAVA_DOUBLE),
                Linker.Option.critical(false));
    }
}
