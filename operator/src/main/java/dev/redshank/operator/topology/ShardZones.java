package dev.redshank.operator.topology;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Answers what spec.durability.zones asks of the shards. With one zone it asks nothing. */
public record ShardZones(ObservedTopology topology) {
    public boolean areRequired() {
        return topology.desired().zones() > 1;
    }

    /** Whether these pods are in as many zones as a write needs. */
    public boolean suffice(List<PodState> pods) {
        long zones = pods.stream()
                .map(PodState::zone)
                .filter(zone -> !zone.isEmpty())
                .distinct()
                .count();
        return !areRequired() || zones >= topology.desired().zones();
    }

    public boolean sufficeWithout(List<PodState> pods, PodState leaving) {
        return suffice(pods.stream().filter(pod -> !pod.equals(leaving)).toList());
    }

    /** Whether these pods are in enough zones, and one of them is the only reason. */
    public boolean dependOnOnePod(List<PodState> pods) {
        return suffice(pods) && pods.stream().anyMatch(pod -> !sufficeWithout(pods, pod));
    }

    /** The pods of a primary and of the replicas whose acknowledgements count for its writes. */
    public List<PodState> members(ServerState primary) {
        return Stream.concat(Stream.of(primary), topology.quorums().ackingReplicas(primary).stream())
                .map(ServerState::pod)
                .toList();
    }

    /** Whether evicting some pod of the shard could leave its writes without a second zone. */
    public boolean forbidEviction(int shard) {
        List<PodState> members = topology.primary(shard).map(this::members).orElse(List.of());
        return areRequired() && suffice(topology.pods(shard)) && (!suffice(members) || dependOnOnePod(members));
    }

    /** Whether every node has been given its zone, and two zones could be required without stopping any writes. */
    public boolean canBeRequired() {
        return topology.hasFullCoverage()
                && topology.unresponsivePods().isEmpty()
                && topology.nodes().stream().allMatch(ServerState::hasItsZone)
                && topology.owners().stream().allMatch(owner -> suffice(members(owner)));
    }

    /** A pod of the shard that needs a zone, on a worker node that has none that we can read. */
    public Optional<PodState> podWithoutZone(int shard) {
        return keptPods(shard).stream()
                .filter(pod -> areRequired()
                        && pod.isScheduled()
                        && !pod.isOnLostHost()
                        && pod.zone().isEmpty())
                .findFirst();
    }

    /** The zone that holds all the pods that the spec keeps of this shard, though they need two. */
    public Optional<String> onlyZone(int shard) {
        List<PodState> placed =
                keptPods(shard).stream().filter(pod -> !pod.zone().isEmpty()).toList();
        return placed.size() > topology.desired().replicas() && !suffice(placed)
                ? Optional.of(placed.getFirst().zone())
                : Optional.empty();
    }

    /** Whether the shard cannot have two zones until a person acts. */
    public boolean isMisplaced(int shard) {
        return podWithoutZone(shard).isPresent() || onlyZone(shard).isPresent();
    }

    private List<PodState> keptPods(int shard) {
        return topology.pods(shard).stream()
                .filter(pod -> topology.desired().keeps(pod.index()))
                .toList();
    }
}
