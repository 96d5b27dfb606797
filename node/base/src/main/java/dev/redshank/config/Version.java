package dev.redshank.config;

import java.util.Objects;

/** What the node says it is. */
public final class Version {
    /** The Redis release whose core commands the node serves. */
    public static final String REDIS = "8.6.0";

    public static final String REDSHANK =
            Objects.requireNonNullElse(Version.class.getPackage().getImplementationVersion(), "development");

    private Version() {}
}
