package dev.redshank.operator.status;

import org.jspecify.annotations.Nullable;

/** The parts of the status that come from volumes and Secrets rather than from nodes. */
public record ResourceStatus(
        @Nullable String volumeSize, @Nullable String certificateExpiry) {}
