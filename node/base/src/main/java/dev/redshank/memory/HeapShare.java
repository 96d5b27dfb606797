package dev.redshank.memory;

/** Counts the heap that one feature holds for clients, and limits it to an eighth of the largest heap. */
public final class HeapShare {
    public static final long LIMIT_BYTES = Runtime.getRuntime().maxMemory() / 8;

    /** The most bytes that are copied to the heap at once. Patterns, names and watched keys need such copies. */
    public static final long MAX_COPY_BYTES = LIMIT_BYTES / 2;

    /**
     * Thrown in place of a copy that is too large. It fails one command, whereas running out of heap would stop the
     * node.
     */
    public static final class TooLargeException extends RuntimeException {
        TooLargeException(long bytes) {
            super("this command takes arguments of up to " + MAX_COPY_BYTES
                    + " bytes, a sixteenth of the Java heap, and got " + bytes);
        }
    }

    private long usedBytes;

    public static void checkCopy(long bytes) {
        if (bytes > MAX_COPY_BYTES) {
            throw new TooLargeException(bytes);
        }
    }

    public boolean hasRoomFor(long bytes) {
        return usedBytes + bytes <= LIMIT_BYTES;
    }

    public void take(long bytes) {
        usedBytes += bytes;
    }

    public void giveBack(long bytes) {
        usedBytes -= bytes;
    }
}
