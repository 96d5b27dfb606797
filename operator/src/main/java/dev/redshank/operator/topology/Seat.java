package dev.redshank.operator.topology;

import java.util.Comparator;

/** A pod's shard and StatefulSet ordinal. It outlives the pod and its volume, and says nothing of the node's role. */
public record Seat(int shard, int ordinal) implements Comparable<Seat> {
    private static final Comparator<Seat> ORDER =
            Comparator.comparingInt(Seat::shard).thenComparingInt(Seat::ordinal);

    @Override
    public int compareTo(Seat other) {
        return ORDER.compare(this, other);
    }
}
