package dev.redshank.cluster.topology;

/** How far a copy of a shard's data has come: the ballot of the last leader that wrote to it, then the offset. */
public record LogPosition(Ballot term, long offset) {
    public boolean isAheadOf(LogPosition other) {
        return term.equals(other.term) ? offset > other.offset : term.isAbove(other.term);
    }
}
