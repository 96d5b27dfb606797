package dev.redshank.engine;

/** How much more memory the process can take without being killed for it. */
public interface MemoryHeadroom {
    /** The most that one client or script may hold. */
    long roomBytes();

    /** Whether a client that has these bytes, or is about to, may keep them. */
    boolean hasRoomFor(long bytes);

    /** How much the process must free to be safe from its container's limit. */
    long missingBytes();
}
