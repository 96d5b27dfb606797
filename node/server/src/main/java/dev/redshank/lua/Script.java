package dev.redshank.lua;

import java.util.Optional;
import java.util.Set;

/**
 * A compiled script or function, held in its {@link LuaEngine} until it is released.
 *
 * @param name a script's SHA-1, or a function's name
 * @param flags empty for a script without a shebang line, whose commands are judged one by one
 */
public record Script(String name, int reference, Optional<Set<ScriptFlag>> flags, Optional<String> description) {
    public static final int MAX_NAME_BYTES = 1024;
}
