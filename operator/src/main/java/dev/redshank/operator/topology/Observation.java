package dev.redshank.operator.topology;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;

/**
 * Everything that one pass saw.
 *
 * @param sizes the number of seats in each existing shard's StatefulSet
 * @param pods in seat order
 * @param nodes those that answered, in seat order
 * @param silences why each running pod that did not answer did not
 * @param volumes the seats that have a volume
 */
public record Observation(
        SortedMap<Integer, Integer> sizes,
        List<Pod> pods,
        List<Node> nodes,
        Map<Seat, String> silences,
        Set<Seat> volumes) {}
