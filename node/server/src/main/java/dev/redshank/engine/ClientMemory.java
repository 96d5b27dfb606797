package dev.redshank.engine;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.HeapShare;
import dev.redshank.memory.MeteredAllocator;
import dev.redshank.resp.ErrorReply;

/** Counts what all clients hold together: their buffers, the replies that the network has not taken, and their heap. */
public final class ClientMemory {
    /** The total is reviewed whenever it has grown by this much. */
    private static final long REVIEW_BYTES = 2L * 1024 * 1024;

    private final Allocator buffers;
    private final HeapShare heap;
    private long unsentBytes;
    private long lowestSinceReview;

    public ClientMemory(Allocator allocator, HeapShare heap) {
        this.heap = heap;
        this.buffers = new MeteredAllocator(allocator);
    }

    /** The allocator for the buffers of connections. */
    Allocator buffers() {
        return buffers;
    }

    /** The heap for names and queued commands. */
    HeapShare heap() {
        return heap;
    }

    static ErrorReply heapIsFull() {
        return ErrorReply.err("the names and transactions of all clients may take " + HeapShare.LIMIT_BYTES + " bytes");
    }

    long bytes() {
        return buffers.usedBytes() + unsentBytes;
    }

    void countUnsent(long moreBytes) {
        unsentBytes += moreBytes;
    }

    boolean needsReview() {
        lowestSinceReview = Math.min(lowestSinceReview, bytes());
        return bytes() - lowestSinceReview > REVIEW_BYTES;
    }

    void reviewed() {
        lowestSinceReview = bytes();
    }
}
