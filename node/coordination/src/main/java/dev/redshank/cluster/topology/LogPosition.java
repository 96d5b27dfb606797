package dev.redshank.cluster.topology;

/** How far a copy of a shard's data has come: the ballot of the last leader that wrote to it, then the offset. */
public record LogPosition(Ballot ballot, long offset) {
    /** The offset of a copy that has keys and cannot tell how far it has come. It may be ahead of any other. */
    public static final long UNKNOWN_OFFSET = Long.MAX_VALUE;

    public boolean isOffsetKnown() {
        return offset != UNKNOWN_OFFSET;
    }

    public boolean isAheadOf(LogPosition other) {
        return ballot.equals(other.ballot) ? offset > other.offset : ballot.isAbove(other.ballot);
    }
}
