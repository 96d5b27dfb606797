package dev.redshank.feature.persistence;

import dev.redshank.config.Config;
import dev.redshank.config.Setting;
import dev.redshank.config.Values;

/** The directives for the append-only file. */
public final class AofSettings {
    /** The values of appendfsync. */
    public enum Fsync {
        EVERYSEC,
        ALWAYS,
        NO
    }

    public final Setting<Boolean> enabled;
    public final Setting<String> fileName;
    public final Setting<String> directoryName;
    public final Setting<Fsync> fsync;
    public final Setting<Boolean> skipFsyncDuringSnapshot;
    public final Setting<Integer> rewritePercentage;
    public final Setting<Long> rewriteMinBytes;
    public final Setting<Boolean> loadTruncated;
    public final Setting<Boolean> skipFailedCommands;
    public final Setting<Boolean> timestamps;
    public final Setting<Boolean> rdbBase;

    public AofSettings(Config config) {
        enabled = config.bool("appendonly", false);
        fileName = config.string("appendfilename", "appendonly.aof", Values::fileName)
                .with(Setting.Trait.STARTUP_ONLY);
        directoryName = config.string("appenddirname", "appendonlydir", Values::fileName)
                .with(Setting.Trait.STARTUP_ONLY);
        fsync = config.choice("appendfsync", Fsync.EVERYSEC);
        skipFsyncDuringSnapshot = config.bool("no-appendfsync-on-rewrite", false);
        rewritePercentage = config.integer("auto-aof-rewrite-percentage", 100, 0, Integer.MAX_VALUE);
        rewriteMinBytes = config.memory("auto-aof-rewrite-min-size", 64L * 1024 * 1024, 0, Long.MAX_VALUE);
        loadTruncated = config.bool("aof-load-truncated", true);
        skipFailedCommands = config.bool("aof-skip-failed-commands", false);
        rdbBase = config.bool("aof-use-rdb-preamble", true);
        timestamps = config.bool("aof-timestamp-enabled", false);
    }
}
