package dev.redshank.feature.scripting;

import dev.redshank.config.Config;
import dev.redshank.config.Setting;

/** The directives for scripts. */
public final class ScriptSettings {
    /** Zero means that other clients are never told BUSY, and wait for the script. */
    final Setting<Long> busyThresholdMs;

    final Setting<Long> memoryLimitBytes;

    public ScriptSettings(Config config) {
        busyThresholdMs =
                config.number("busy-reply-threshold", 5000, 0, Long.MAX_VALUE).alias("lua-time-limit");
        // The upper bound keeps every table below the size at which Lua itself would raise an error.
        memoryLimitBytes = config.memory("lua-memory-limit", 128L << 20, 1L << 20, 1L << 30);
    }
}
