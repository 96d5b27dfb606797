package dev.redshank.type.zset;

import dev.redshank.memory.Slice;

/** A point in the order of a sorted set, such as one end of a range. */
public sealed interface Boundary {
    /** Just before the members with this score, or just after them. */
    record Score(double score, boolean after) implements Boundary {}

    /** Just before this member, or just after it. It has a meaning only where all scores are equal. */
    record Member(Slice member, boolean after) implements Boundary {}

    /** The two ends of every set. */
    enum End implements Boundary {
        FIRST,
        LAST
    }
}
