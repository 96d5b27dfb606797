package dev.redshank.operator.status;

import org.jspecify.annotations.Nullable;

/** The parts of the status that come from volumes and Secrets rather than from nodes. */
public record Provisions(
        @Nullable String volumeSize, @Nullable String certificateExpiry) {}
