package dev.redshank.feature.diagnostics;

import dev.redshank.config.Config;
import dev.redshank.config.Setting;

/** The directives for the command logs, slot statistics and the latency monitor. */
public final class DiagnosticsSettings {
    /** From which measure on a command is logged, where -1 is never, and how many are kept. */
    record LogLimits(Setting<Long> threshold, Setting<Long> length) {}

    final LogLimits slowLog;
    final LogLimits requestLog;
    final LogLimits replyLog;
    final Setting<Integer> loggedArguments;
    final Setting<Long> loggedArgumentBytes;
    final Setting<Boolean> slotStatistics;
    final Setting<Long> latencyThresholdMs;

    public DiagnosticsSettings(Config config) {
        slowLog = limits(config, "slowlog-log-slower-than", 10_000, "slowlog-max-len");
        slowLog.threshold().alias("commandlog-execution-slower-than");
        slowLog.length().alias("commandlog-slow-execution-max-len");
        requestLog = limits(config, "commandlog-request-larger-than", 1 << 20, "commandlog-large-request-max-len");
        replyLog = limits(config, "commandlog-reply-larger-than", 1 << 20, "commandlog-large-reply-max-len");
        loggedArguments = config.integer("slowlog-entry-max-argc", 32, 2, Integer.MAX_VALUE);
        loggedArgumentBytes = config.memory("slowlog-entry-max-string-len", 128, 1, Long.MAX_VALUE);
        slotStatistics = config.bool("cluster-slot-stats-enabled", false);
        latencyThresholdMs = config.number("latency-monitor-threshold", 0, 0, Long.MAX_VALUE);
    }

    private static LogLimits limits(Config config, String threshold, long defaultThreshold, String length) {
        return new LogLimits(
                config.number(threshold, defaultThreshold, -1, Long.MAX_VALUE),
                config.number(length, 128, 0, Long.MAX_VALUE));
    }
}
