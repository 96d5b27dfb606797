package dev.redshank.feature.scripting;

import dev.redshank.config.Config;
import dev.redshank.config.Setting;

/** The directives for scripts. */
public final class ScriptSettings {
    /** Zero is never. */
    final Setting<Long> busyThresholdMs;

    final Setting<Long> memoryLimitBytes;

    public ScriptSettings(Config config) {
        busyThresholdMs =
                config.number("busy-reply-threshold", 5000, 0, Long.MAX_VALUE).alias("lua-time-limit");
        // Within the highest limit no table can reach the size at which Lua raises an error of its own.
        memoryLimitBytes = config.memory("lua-memory-limit", 128L << 20, 1L << 20, 1L << 30);
    }
}
