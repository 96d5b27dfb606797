package dev.redshank.transfer.net;

/** A place in a replication stream: the id of its history, and how many bytes of it have passed. */
public record Position(String id, long offset) {
    public boolean hasReached(Position other) {
        return id.equals(other.id) && offset >= other.offset;
    }
}
