package dev.redshank.operator.topology;

import java.util.Comparator;

/** A place in a shard's StatefulSet. Its pod and its volume come and go, and it says nothing of the node's role. */
public record Seat(int shard, int ordinal) implements Comparable<Seat> {
    private static final Comparator<Seat> ORDER =
            Comparator.comparingInt(Seat::shard).thenComparingInt(Seat::ordinal);

    @Override
    public int compareTo(Seat other) {
        return ORDER.compare(this, other);
    }
}
