package dev.redshank.memory;

import org.jspecify.annotations.Nullable;

/** Counts the heap that one feature holds, and limits it. The shares that clients can fill also have a limit together. */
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

    private final @Nullable HeapShare whole;
    private final long limitBytes;
    private long usedBytes;

    /** An eighth of the largest heap. */
    public HeapShare() {
        this(null, LIMIT_BYTES);
    }

    private HeapShare(@Nullable HeapShare whole, long limitBytes) {
        this.whole = whole;
        this.limitBytes = limitBytes;
    }

    /** Half of the largest heap, for all that clients can make the node hold. */
    public static HeapShare forClients() {
        return new HeapShare(null, 4 * LIMIT_BYTES);
    }

    /** An eighth of the largest heap, which also counts towards this share. */
    public HeapShare part() {
        return part(LIMIT_BYTES);
    }

    public HeapShare part(long partLimitBytes) {
        return new HeapShare(this, partLimitBytes);
    }

    public static void checkCopy(long bytes) {
        if (bytes > MAX_COPY_BYTES) {
            throw new TooLargeException(bytes);
        }
    }

    public boolean hasRoomFor(long bytes) {
        return usedBytes + bytes <= limitBytes && (whole == null || whole.hasRoomFor(bytes));
    }

    public void take(long bytes) {
        usedBytes += bytes;
        if (whole != null) {
            whole.take(bytes);
        }
    }

    public void giveBack(long bytes) {
        take(-bytes);
    }

    public void giveBackAll() {
        giveBack(usedBytes);
    }
}
