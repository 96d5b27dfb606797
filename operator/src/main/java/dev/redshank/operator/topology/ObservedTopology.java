package dev.redshank.operator.topology;

import dev.redshank.common.slots.SlotSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;

/** What an observation means: who owns the slots, who is each shard's primary, and whether the nodes agree. */
public final class ObservedTopology {
    private final DesiredState desired;
    private final Observation observation;
    private final Map<String, ServerState> nodesById = new HashMap<>();
    private final Map<Integer, List<ServerState>> nodesByShard;
    private final Map<String, SlotSet> owned;
    private final SlotSet served;
    private final List<PodState> unresponsivePods;

    public ObservedTopology(DesiredState desired, Observation observation) {
        this.desired = desired;
        this.observation = observation;
        observation.nodes().forEach(node -> nodesById.put(node.id(), node));
        nodesByShard = observation.nodes().stream().collect(Collectors.groupingBy(ServerState::shard));
        owned = SlotOwners.resolve(observation.nodes());
        served = observation.nodes().stream().map(this::slotsOf).reduce(SlotSet.NONE, SlotSet::plus);
        Set<PodState> answering =
                observation.nodes().stream().map(ServerState::pod).collect(Collectors.toSet());
        unresponsivePods =
                pods().stream().filter(pod -> !answering.contains(pod)).toList();
    }

    public DesiredState desired() {
        return desired;
    }

    public Inventory inventory() {
        return observation.inventory();
    }

    public List<PodState> pods() {
        return inventory().pods();
    }

    public List<PodState> pods(int shard) {
        return pods().stream().filter(pod -> pod.shard() == shard).toList();
    }

    public Set<Integer> shards() {
        return inventory().sizes().keySet();
    }

    public List<ServerState> nodes() {
        return observation.nodes();
    }

    public List<ServerState> nodes(int shard) {
        return nodesByShard.getOrDefault(shard, List.of());
    }

    public Optional<ServerState> node(String id) {
        return Optional.ofNullable(nodesById.get(id));
    }

    public Optional<ServerState> node(PodState pod) {
        return nodes(pod.shard()).stream()
                .filter(node -> node.pod().equals(pod))
                .findFirst();
    }

    /**
     * Whether the pod's replica may hold writes that its primary lacks. A replica that has reported this counts as
     * ahead until it has synced, has been promoted or is empty, since it cannot report while it is unreachable or has
     * only just restarted.
     */
    public boolean isAhead(PodState pod) {
        boolean was = desired.replicasAhead().contains(pod.name());
        return node(pod)
                .map(node -> node.refusesItsSource()
                        || (was
                                && !node.isPrimary()
                                && node.info().link() != NodeInfo.Link.UP
                                && node.info().keys() > 0))
                .orElse(was);
    }

    /** The pods whose node did not answer. */
    public List<PodState> unresponsivePods() {
        return unresponsivePods;
    }

    public List<PodState> unresponsivePods(int shard) {
        return unresponsivePods.stream().filter(pod -> pod.shard() == shard).toList();
    }

    public SlotSet slotsOf(ServerState node) {
        return slotsOf(node.id());
    }

    public SlotSet slotsOf(String id) {
        return owned.getOrDefault(id, SlotSet.NONE);
    }

    public SlotSet slotsOf(int shard) {
        return nodes(shard).stream().map(this::slotsOf).reduce(SlotSet.NONE, SlotSet::plus);
    }

    public List<ServerState> owners() {
        return nodes().stream().filter(node -> owned.containsKey(node.id())).toList();
    }

    /** The ids of the slot owners that did not answer. */
    public List<String> absentOwners() {
        return owned.keySet().stream().filter(id -> !nodesById.containsKey(id)).toList();
    }

    public SlotSet unassignedSlots() {
        return owned.values().stream().reduce(SlotSet.ALL, SlotSet::minus);
    }

    /** Whether every slot has an owner that answered. */
    public boolean hasFullCoverage() {
        return served.equals(SlotSet.ALL);
    }

    public List<ServerState> replicasOf(String primaryId) {
        return nodes().stream().filter(node -> node.replicates(primaryId)).toList();
    }

    /**
     * Whether the node replicates a slot owner that did not answer, and so may hold the only reachable copy of its
     * slots.
     */
    public boolean replicatesAbsentOwner(ServerState node) {
        String primaryId = node.view().self().primaryId();
        return primaryId != null && owned.containsKey(primaryId) && !nodesById.containsKey(primaryId);
    }

    /** The node that owns the shard's slots or, in a shard without slots, the one that should receive them. */
    public Optional<ServerState> primary(int shard) {
        return owner(shard).or(() -> futureOwner(shard));
    }

    public Optional<ServerState> owner(int shard) {
        return nodes(shard).stream()
                .filter(node -> !slotsOf(node).isEmpty())
                .max(Comparator.comparingInt(node -> slotsOf(node).size()));
    }

    public List<ServerState> syncedReplicas(ServerState primary) {
        return nodes(primary.shard()).stream()
                .filter(node -> node.isInSyncWith(primary))
                .toList();
    }

    /** Whether we have heard from every pod that could hold slots of this shard, and none waits for a failover. */
    public boolean isAccountedFor(int shard) {
        return unresponsivePods(shard).stream().allMatch(pod -> !desired.keeps(pod.index()) && hasFullCoverage())
                && nodes(shard).stream().noneMatch(this::replicatesAbsentOwner);
    }

    private Optional<ServerState> futureOwner(int shard) {
        if (!isAccountedFor(shard)) {
            return Optional.empty();
        }
        return nodes(shard).stream()
                .filter(node -> node.isPrimary() && node.claimedSlots().isEmpty())
                .min(Comparator.comparing(
                                (ServerState node) -> node.view().importing().isEmpty())
                        .thenComparing(node -> replicasOf(node.id()).isEmpty())
                        .thenComparingLong(node -> primariesOn(node.pod().host())));
    }

    /** Counts a worker node's primaries. One that runs most of them would take the voting majority down with it. */
    private long primariesOn(WorkerNode host) {
        return nodes().stream()
                .filter(node -> node.pod().host().equals(host))
                .filter(node ->
                        owned.containsKey(node.id()) || !replicasOf(node.id()).isEmpty())
                .count();
    }

    /** The part of the recorded migration whose slots have not reached the target shard. */
    public Optional<MigrationBatch> unfinishedMigration() {
        return Optional.ofNullable(desired.migration())
                .filter(migration -> shards().contains(migration.toShard()))
                .map(migration ->
                        new MigrationBatch(migration.slots().minus(slotsOf(migration.toShard())), migration.toShard()))
                .filter(rest -> !rest.slots().isEmpty());
    }

    /** Whether the keys of some slot may be split between two shards. */
    public boolean hasOpenSlots() {
        return unfinishedMigration().isPresent()
                || nodes().stream().anyMatch(node -> !node.view().openSlots().isEmpty());
    }

    /** Whether every node sees every other as that node sees itself. */
    public boolean isConverged() {
        return nodes().stream()
                .allMatch(viewer -> nodes().stream()
                        .allMatch(node -> node.id().equals(viewer.id())
                                || viewMatches(viewer, node.view().self())));
    }

    private static boolean viewMatches(ServerState viewer, PeerView actual) {
        PeerView viewed = viewer.view().peers().get(actual.id());
        return viewed != null
                && !viewed.failing()
                && viewed.slots().equals(actual.slots())
                && Objects.equals(viewed.primaryId(), actual.primaryId())
                && (actual.slots().isEmpty() || viewed.epoch() >= actual.epoch());
    }

    /**
     * Whether each slot's keys are with one owner that answered and that all nodes agree on. Every step that drops a
     * copy of the data requires this.
     */
    public boolean isStable() {
        // An owner that has just restarted is down until it knows that no replica has newer keys.
        boolean ownersAreUp = owners().stream().allMatch(owner -> owner.info().clusterUp());
        return hasFullCoverage() && ownersAreUp && !hasOpenSlots() && isConverged();
    }

    /** Describes the first unhealthy member among the shards that the spec keeps, if there is one. */
    public Optional<String> healthProblem() {
        return healthProblem(_ -> true);
    }

    /** Like {@link #healthProblem()}, but looks only at the given shards. */
    public Optional<String> healthProblem(IntPredicate shards) {
        for (PodState pod : unresponsivePods) {
            if (desired.keeps(pod.shard()) && shards.test(pod.shard())) {
                return Optional.of(describeUnresponsive(pod));
            }
        }
        return nodes().stream()
                .filter(node -> desired.keeps(node.shard()) && shards.test(node.shard()) && !isServing(node))
                .findFirst()
                .map(node -> node.name() + " is not in sync with its shard's primary")
                .or(() -> owners().stream()
                        .filter(owner -> desired.keeps(owner.shard()) && shards.test(owner.shard()))
                        .flatMap(owner -> quorums().healthProblem(owner).stream())
                        .findFirst());
    }

    public ShardQuorums quorums() {
        return new ShardQuorums(this);
    }

    public ShardZones zones() {
        return new ShardZones(this);
    }

    /** Counts the primaries that own slots, whether they answered or not. */
    public int voterCount() {
        return owned.size();
    }

    /** Whether the node is its shard's primary, or a replica in sync with that primary. */
    public boolean isServing(ServerState node) {
        return primary(node.shard())
                .filter(primary -> primary.id().equals(node.id()) || node.isInSyncWith(primary))
                .isPresent();
    }

    public String describeUnresponsive(PodState pod) {
        if (pod.isOnLostHost()) {
            return pod.name() + " is on worker " + pod.host().name() + ", which does not report."
                    + " It is replaced when the worker returns, is deleted, or is tainted as out of service";
        }
        return switch (pod.state()) {
            case RUNNING -> {
                String cause = observation.errors().getOrDefault(pod.index(), "no reply");
                yield pod.name()
                        + (cause.startsWith("LOADING") ? " is loading its data" : " does not answer: " + cause);
            }
            case STOPPED -> pod.name() + " is not running" + (pod.problem().isEmpty() ? "" : ": " + pod.problem());
            case TERMINATING -> pod.name() + " is terminating";
        };
    }
}
