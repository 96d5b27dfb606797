package dev.redshank.memory;

/** Counts what one feature holds on the heap for clients, against its limit of an eighth of the largest heap. */
public final class HeapShare {
    public static final long LIMIT_BYTES = Runtime.getRuntime().maxMemory() / 8;

    /** The most that is copied to the heap at once, as a pattern, a name or a watched key must be. */
    public static final long MAX_COPY_BYTES = LIMIT_BYTES / 2;

    /** The copy was not made. Running out of heap would stop the node, and this costs one command. */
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
