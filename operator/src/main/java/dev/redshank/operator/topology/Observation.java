package dev.redshank.operator.topology;

import java.util.List;
import java.util.Map;

/**
 * Everything that one reconciliation observed.
 *
 * @param nodes the nodes that answered, sorted by shard and ordinal
 * @param errors the error for each running pod that did not answer
 */
public record Observation(Inventory inventory, List<ServerState> nodes, Map<PodIndex, String> errors) {}
