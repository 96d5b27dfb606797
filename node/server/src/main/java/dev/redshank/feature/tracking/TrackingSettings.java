package dev.redshank.feature.tracking;

import dev.redshank.config.Config;
import dev.redshank.config.Setting;

/** The directive for client-side caching. */
public final class TrackingSettings {
    /** Zero means that only the table's share of the heap limits it. */
    final Setting<Long> maxTrackedKeys;

    public TrackingSettings(Config config) {
        maxTrackedKeys = config.number("tracking-table-max-keys", 1_000_000, 0, Long.MAX_VALUE);
    }
}
