package dev.redshank.command.cluster;

import dev.redshank.config.Config;

/** The cluster directives. */
public final class ClusterSettings {
    public ClusterSettings(Config config) {}
}
