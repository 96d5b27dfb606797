package dev.redshank.feature.pubsub;

import dev.redshank.config.Config;
import dev.redshank.config.Setting;
import dev.redshank.config.Syntax;

/** The directive for keyspace notifications. */
public final class PubSubSettings {

    final Setting<EventSelection> events;

    public PubSubSettings(Config config) {

        events = config.define(
                "notify-keyspace-events",
                new EventSelection(0),
                Syntax.of(EventSelection::parse, EventSelection::format));
    }
}
