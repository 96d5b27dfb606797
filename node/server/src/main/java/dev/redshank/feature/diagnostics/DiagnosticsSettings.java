package dev.redshank.feature.diagnostics;

import dev.redshank.config.Config;
import dev.redshank.config.Setting;

/** The directives for the slow log and the latency monitor. */
public final class DiagnosticsSettings {
    final Setting<Long> slowLogMicros;
    final Setting<Long> slowLogLength;
    final Setting<Long> latencyThresholdMs;

    public DiagnosticsSettings(Config config) {
        slowLogMicros = config.number("slowlog-log-slower-than", 10_000, -1, Long.MAX_VALUE)
                .alias("commandlog-execution-slower-than");
        slowLogLength =
                config.number("slowlog-max-len", 128, 0, Long.MAX_VALUE).alias("commandlog-slow-execution-max-len");
        latencyThresholdMs = config.number("latency-monitor-threshold", 0, 0, Long.MAX_VALUE);
    }
}
