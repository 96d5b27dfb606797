package dev.redshank.commands.geo;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.util.Collections;

/**
 * Calls the C library's trigonometric functions, as Redis does. Java's sometimes differ in the last bit, which would
 * show in stored distances.
 */
final class Trigonometry {
    private static final MethodHandle SIN = link("sin", 1);
    private static final MethodHandle COS = link("cos", 1);
    private static final MethodHandle ASIN = link("asin", 1);
    private static final MethodHandle ATAN2 = link("atan2", 2);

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

    static double atan2(double y, double x) {
        try {
            return (double) ATAN2.invokeExact(y, x);
        } catch (Throwable e) {
            throw failed(e);
        }
    }

    private static double call(MethodHandle function, double argument) {
        try {
            return (double) function.invokeExact(argument);
        } catch (Throwable e) {
            throw failed(e);
        }
    }

    private static IllegalStateException failed(Throwable cause) {
        return new IllegalStateException("a call to the C math library failed", cause);
    }

    private static MethodHandle link(String name, int arguments) {
        Linker linker = Linker.nativeLinker();
        return linker.downcallHandle(
                linker.defaultLookup().findOrThrow(name),
                FunctionDescriptor.of(
                        ValueLayout.JAVA_DOUBLE,
                        Collections.nCopies(arguments, ValueLayout.JAVA_DOUBLE).toArray(ValueLayout[]::new)),
                Linker.Option.critical(false));
    }
}
