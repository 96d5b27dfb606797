package dev.redshank.type.stream;

/**
 * Which of a stream's oldest entries to remove: those over a length, and those before an id.
 *
 * @param wholeNodes leave the entries that share a node with one that must stay
 * @param limit with whole nodes, the most entries to remove
 */
public record Trim(long maxLength, StreamId minId, boolean wholeNodes, long limit) {}
