package dev.redshank.server.os;

import dev.redshank.memory.CFunction;
import java.lang.foreign.Arena;
import java.util.Locale;

/**
 * Undoes the locale that the JVM takes from the environment. It would give Lua's numbers a decimal comma, change what its
 * patterns match, and translate the system's error messages, by which the node tells a refused connection.
 */
public final class CLocale {
    private static final int LC_ALL = "Linux".equals(System.getProperty("os.name")) ? 6 : 0;

    private CLocale() {}

    public static void use() {
        Locale.setDefault(Locale.ROOT);
        try (Arena arena = Arena.ofConfined()) {
            CFunction.named("setlocale").forInt(LC_ALL, arena.allocateFrom("C").address(), 0);
        }
    }
}
