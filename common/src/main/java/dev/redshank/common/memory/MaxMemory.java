package dev.redshank.common.memory;

/** The maxmemory that suits a container. */
public final class MaxMemory {
    /** With this environment variable set to "yes", a node's maxmemory defaults to what fits its container's limit. */
    public static final String FIT_VARIABLE = "REDSHANK_FIT_MAXMEMORY";

    public static final long JVM_BYTES = 100L << 20;

    private MaxMemory() {}

    /** Leaves room for the JVM, and a quarter of the limit for buffers, snapshots and fragmentation. */
    public static long fitting(long limitBytes) {
        return Math.max(limitBytes / 8, limitBytes / 4 * 3 - JVM_BYTES);
    }
}
