package dev.redshank.transfer.net;

/** A position in a replication stream: the replication id and the byte offset. */
public record Position(String id, long offset) {
    public boolean hasReached(Position other) {
        return id.equals(other.id) && offset >= other.offset;
    }
}
