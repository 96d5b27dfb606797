package dev.redshank.operator.topology;

import dev.redshank.common.slots.SlotSet;
import org.jspecify.annotations.Nullable;

/**
 * One line of CLUSTER NODES: what one node believes about another, or about itself.
 *
 * @param ip empty if the node has given up on the address
 * @param primaryId the id of the node that it replicates; null for a primary
 * @param failing whether it is flagged PFAIL or FAIL
 */
public record PeerView(String id, String ip, @Nullable String primaryId, long epoch, SlotSet slots, boolean failing) {}
