package dev.redshank.operator.topology;

import java.util.List;
import java.util.Map;

/**
 * Everything that one pass saw.
 *
 * @param nodes those that answered, in seat order
 * @param silences why each running pod that did not answer did not
 */
public record Observation(Inventory inventory, List<Node> nodes, Map<Seat, String> silences) {}
