package dev.redshank.feature.metrics;

import dev.redshank.config.Config;
import dev.redshank.config.Setting;

/** The directives for metrics and probes. */
public final class MetricsSettings {
    final Setting<Integer> port;
    final Setting<Integer> livenessTimeoutSeconds;

    public MetricsSettings(Config config) {
        port = config.integer("metrics-port", 0, 0, 65535).with(Setting.Trait.STARTUP_ONLY);
        // The lowest timeout is two seconds because an idle data thread may sleep for one.
        livenessTimeoutSeconds = config.integer("liveness-timeout", 30, 2, Integer.MAX_VALUE);
    }

    public boolean isOn() {
        return port.get() != 0;
    }
}
