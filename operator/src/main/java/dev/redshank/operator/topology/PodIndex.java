package dev.redshank.operator.topology;

import java.util.Comparator;

/** A pod's shard and StatefulSet ordinal. It outlives the pod and its volume, and says nothing of the node's role. */
public record PodIndex(int shard, int ordinal) implements Comparable<PodIndex> {
    private static final Comparator<PodIndex> ORDER =
            Comparator.comparingInt(PodIndex::shard).thenComparingInt(PodIndex::ordinal);

    @Override
    public int compareTo(PodIndex other) {
        return ORDER.compare(this, other);
    }
}
