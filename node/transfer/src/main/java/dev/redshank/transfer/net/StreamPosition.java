package dev.redshank.transfer.net;

/** A position in a replication stream: the replication id and the byte offset. */
public record StreamPosition(String id, long offset) {
    public boolean hasReached(StreamPosition other) {
        return id.equals(other.id) && offset >= other.offset;
    }
}
