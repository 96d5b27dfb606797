package dev.redshank.memory;

/** Counts what one feature holds on the heap for clients, against its limit of an eighth of the largest heap. */
public final class HeapShare {
    public static final long LIMIT_BYTES = Runtime.getRuntime().maxMemory() / 8;

    private long usedBytes;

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
