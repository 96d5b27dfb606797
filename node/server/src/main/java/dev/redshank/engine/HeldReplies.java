package dev.redshank.engine;

import java.util.ArrayDeque;
import java.util.Deque;

/** The parts of a connection's output that wait for the AOF or for replicas, oldest first. */
final class HeldReplies {
    private record Hold(int bytes, long position, long offset) {}

    private final Deque<Hold> holds = new ArrayDeque<>(0);
    private int heldBytes;

    /**
     * Holds the output that is new since the last call until the write log position and the replication offset are
     * reached. Returns how many bytes may be sent now.
     */
    int release(int outputBytes, long position, long offset, ReplyBarrier now) {
        if (holds.isEmpty() && position <= now.releasedPosition() && offset <= now.committedOffset()) {
            return outputBytes;
        }
        if (outputBytes > heldBytes) {
            holds.add(new Hold(outputBytes - heldBytes, position, offset));
            heldBytes = outputBytes;
        }
        int released = 0;
        while (!holds.isEmpty()
                && holds.element().position() <= now.releasedPosition()
                && holds.element().offset() <= now.committedOffset()) {
            released += holds.remove().bytes();
        }
        heldBytes -= released;
        return released;
    }

    boolean isEmpty() {
        return holds.isEmpty();
    }

    boolean waitsBeyond(long offset) {
        return !holds.isEmpty() && holds.stream().anyMatch(hold -> hold.offset() > offset);
    }

    void stopWaitingForDisk() {
        for (int left = holds.size(); left > 0; left--) {
            Hold hold = holds.remove();
            holds.add(new Hold(hold.bytes(), 0, hold.offset()));
        }
    }

    void clear() {
        holds.clear();
        heldBytes = 0;
    }
}
