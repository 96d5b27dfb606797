package dev.redshank.operator.topology;

import java.util.List;
import java.util.Set;
import java.util.SortedMap;

/**
 * The StatefulSets, pods and volumes that Kubernetes has for one cluster.
 *
 * @param sizes the replica count of each existing shard's StatefulSet
 * @param pods sorted by shard and ordinal
 * @param volumes the pod indexes that have a volume, except for the retired ones
 * @param retiredVolumes the volumes kept after a scale-in, whose nodes are no longer members
 */
public record Inventory(
        SortedMap<Integer, Integer> sizes, List<PodState> pods, Set<PodIndex> volumes, Set<PodIndex> retiredVolumes) {}
