package dev.redshank.lua;

import dev.redshank.memory.Text;
import java.util.Optional;
import java.util.stream.Stream;

/** What a script declares about itself. */
public enum ScriptFlag {
    NO_WRITES,
    ALLOW_OOM,
    ALLOW_STALE,
    NO_CLUSTER,
    ALLOW_CROSS_SLOT_KEYS;

    public static Optional<ScriptFlag> named(String name) {
        return Stream.of(values()).filter(flag -> flag.text().equals(name)).findAny();
    }

    public String text() {
        return Text.lowerCase(name()).replace('_', '-');
    }
}
