package dev.redshank.feature.pubsub;

import dev.redshank.config.Config;
import dev.redshank.config.Setting;
import dev.redshank.config.Syntax;

/** The directives for notifications and tracking. */
public final class PubSubSettings {
    /** Zero leaves only the limit on memory. */
    public final Setting<Long> maxTrackedKeys;

    final Setting<EventSelection> events;

    public PubSubSettings(Config config) {
        maxTrackedKeys = config.number("tracking-table-max-keys", 1_000_000, 0, Long.MAX_VALUE);
        events = config.define(
                "notify-keyspace-events",
                new EventSelection(0),
                Syntax.of(EventSelection::parse, EventSelection::format));
    }
}
