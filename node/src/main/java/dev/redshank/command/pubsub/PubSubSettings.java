package dev.redshank.command.pubsub;

import dev.redshank.config.Config;

/** The directives for notifications and tracking. */
public final class PubSubSettings {
    public PubSubSettings(Config config) {}
}
