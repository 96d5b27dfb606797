package dev.redshank.cluster.core;

/** The protocol's only source of time. */
public interface ClusterClock {
    /** Monotonic milliseconds, far above zero. */
    long nowMs();

    /** What to add to {@link #nowMs} to get Unix time. */
    long unixOffsetMs();
}
