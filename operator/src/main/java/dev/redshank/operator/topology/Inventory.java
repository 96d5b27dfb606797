package dev.redshank.operator.topology;

import java.util.List;
import java.util.Set;
import java.util.SortedMap;

/**
 * What Kubernetes has of a cluster.
 *
 * @param sizes the number of seats in each existing shard's StatefulSet
 * @param pods in seat order
 * @param volumes the seats that have a volume, but for the retired ones
 * @param retiredVolumes those kept after a scale-in, whose nodes are no longer members
 */
public record Inventory(
        SortedMap<Integer, Integer> sizes, List<Pod> pods, Set<Seat> volumes, Set<Seat> retiredVolumes) {}
