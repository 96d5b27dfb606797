package dev.redshank.lua;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Optional;

/** Tells where a script is, for its errors. */
final class LuaStackTrace {
    /** How Lua names sandbox.lua, whose lines mean nothing to users. */
    static final String SANDBOX = "sandbox";

    private static final int MAX_LEVELS = 16;
    // The layout of lua_Debug.
    private static final int RECORD_BYTES = 128;
    private static final int NAME = 8;
    private static final int LINE = 40;
    private static final int SHORT_SOURCE = 56;
    private static final MemorySegment GET_STACK = NativeCalls.function("lua_getstack");
    private static final MemorySegment GET_INFO = NativeCalls.function("lua_getinfo");

    private final Lua lua;
    private final MemorySegment record;
    private final MemorySegment wanted;

    LuaStackTrace(Lua lua, Arena arena) {
        this.lua = lua;
        this.record = arena.allocate(RECORD_BYTES, Long.BYTES);
        this.wanted = arena.allocateFrom("nSl");
    }

    /** The innermost line of users' code, such as {@code user_script:3}. A tail call leaves none behind. */
    Optional<String> line() {
        for (int level = 0; level < MAX_LEVELS && inspect(level); level++) {
            String source = record.getString(SHORT_SOURCE, ISO_8859_1);
            if (record.get(JAVA_INT, LINE) > 0 && !source.equals(SANDBOX)) {
                return Optional.of(source + ":" + record.get(JAVA_INT, LINE));
            }
        }
        return Optional.empty();
    }

    /** The name by which the running function was called. */
    String functionName() {
        long name = inspect(0) ? record.get(JAVA_LONG, NAME) : 0;
        return name == 0 ? "?" : NativeCalls.MEMORY.getString(name, ISO_8859_1);
    }

    private boolean inspect(int level) {
        return (int) NativeCalls.leaf(GET_STACK, lua.thread(), level, record.address(), 0) != 0
                && (int) NativeCalls.call(GET_INFO, lua.thread(), wanted.address(), record.address(), 0) != 0;
    }
}
