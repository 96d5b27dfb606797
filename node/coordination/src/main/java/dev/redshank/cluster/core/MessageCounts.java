package dev.redshank.cluster.core;

import dev.redshank.cluster.bus.MessageType;
import java.util.Arrays;

/** How many messages of each type have passed in one direction. */
public final class MessageCounts {
    private final long[] counts = new long[MessageType.values().length];

    public void count(MessageType type) {
        counts[type.ordinal()]++;
    }

    public long of(MessageType type) {
        return counts[type.ordinal()];
    }

    public long total() {
        return Arrays.stream(counts).sum();
    }

    public void reset() {
        Arrays.fill(counts, 0);
    }
}
