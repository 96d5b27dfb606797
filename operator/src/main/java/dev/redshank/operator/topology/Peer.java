package dev.redshank.operator.topology;

import org.jspecify.annotations.Nullable;

/**
 * One line of CLUSTER NODES: what one node believes about another, or about itself.
 *
 * @param ip empty if the node has given up on the address
 * @param primaryId whom it replicates; null for a primary
 * @param failing whether it has been silent for longer than the node timeout
 */
public record Peer(String id, String ip, @Nullable String primaryId, long epoch, Slots slots, boolean failing) {}
