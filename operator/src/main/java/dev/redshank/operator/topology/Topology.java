package dev.redshank.operator.topology;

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
public final class Topology {
    private final Goal goal;
    private final Observation seen;
    private final Map<String, Node> nodesById = new HashMap<>();
    private final Map<Integer, List<Node>> nodesByShard;
    private final Map<String, Slots> owned;
    private final Slots served;
    private final List<Pod> silentPods;

    public Topology(Goal goal, Observation seen) {
        this.goal = goal;
        this.seen = seen;
        seen.nodes().forEach(node -> nodesById.put(node.id(), node));
        nodesByShard = seen.nodes().stream().collect(Collectors.groupingBy(Node::shard));
        owned = Ownership.resolve(seen.nodes());
        served = seen.nodes().stream().map(this::slotsOf).reduce(Slots.NONE, Slots::plus);
        Set<Pod> answering = seen.nodes().stream().map(Node::pod).collect(Collectors.toSet());
        silentPods = pods().stream().filter(pod -> !answering.contains(pod)).toList();
    }

    public Goal goal() {
        return goal;
    }

    public Inventory inventory() {
        return seen.inventory();
    }

    public List<Pod> pods() {
        return inventory().pods();
    }

    public Set<Integer> shards() {
        return inventory().sizes().keySet();
    }

    public List<Node> nodes() {
        return seen.nodes();
    }

    public List<Node> nodes(int shard) {
        return nodesByShard.getOrDefault(shard, List.of());
    }

    public Optional<Node> node(String id) {
        return Optional.ofNullable(nodesById.get(id));
    }

    public Optional<Node> node(Pod pod) {
        return nodes(pod.shard()).stream()
                .filter(node -> node.pod().equals(pod))
                .findFirst();
    }

    /**
     * Whether the pod's replica may hold writes that its primary lacks. A replica that has reported this counts as
     * ahead until it has synced, has been promoted or is empty, since it cannot report while it is unreachable or has
     * only just restarted.
     */
    public boolean isAhead(Pod pod) {
        boolean was = goal.replicasAhead().contains(pod.name());
        return node(pod)
                .map(node -> node.refusesItsSource()
                        || (was
                                && !node.isPrimary()
                                && node.vitals().link() != Vitals.Link.UP
                                && node.vitals().keys() > 0))
                .orElse(was);
    }

    /** The pods whose node did not answer. */
    public List<Pod> silentPods() {
        return silentPods;
    }

    public List<Pod> silentPods(int shard) {
        return silentPods.stream().filter(pod -> pod.shard() == shard).toList();
    }

    public Slots slotsOf(Node node) {
        return slotsOf(node.id());
    }

    public Slots slotsOf(String id) {
        return owned.getOrDefault(id, Slots.NONE);
    }

    public Slots slotsOf(int shard) {
        return nodes(shard).stream().map(this::slotsOf).reduce(Slots.NONE, Slots::plus);
    }

    public List<Node> owners() {
        return nodes().stream().filter(node -> owned.containsKey(node.id())).toList();
    }

    /** The ids of the slot owners that did not answer. */
    public List<String> absentOwners() {
        return owned.keySet().stream().filter(id -> !nodesById.containsKey(id)).toList();
    }

    public Slots servedSlots() {
        return served;
    }

    public Slots unassignedSlots() {
        return owned.values().stream().reduce(Slots.ALL, Slots::minus);
    }

    /** Whether every slot has an owner that answered. */
    public boolean isWhole() {
        return served.equals(Slots.ALL);
    }

    public List<Node> followers(String primaryId) {
        return nodes().stream().filter(node -> node.follows(primaryId)).toList();
    }

    /**
     * Whether the node replicates a slot owner that did not answer, and so may hold the only reachable copy of its
     * slots.
     */
    public boolean followsAbsentOwner(Node node) {
        String primaryId = node.view().self().primaryId();
        return primaryId != null && owned.containsKey(primaryId) && !nodesById.containsKey(primaryId);
    }

    /** The node that owns the shard's slots or, in a shard without slots, the one that should receive them. */
    public Optional<Node> primary(int shard) {
        return owner(shard).or(() -> futureOwner(shard));
    }

    public Optional<Node> owner(int shard) {
        return nodes(shard).stream()
                .filter(node -> !slotsOf(node).isEmpty())
                .max(Comparator.comparingInt(node -> slotsOf(node).size()));
    }

    public List<Node> syncedReplicas(Node primary) {
        return nodes(primary.shard()).stream()
                .filter(node -> node.isInSyncWith(primary))
                .toList();
    }

    /** Whether we have heard from every pod that could hold slots of this shard, and none waits for a failover. */
    public boolean isAccountedFor(int shard) {
        return silentPods(shard).stream().allMatch(pod -> !goal.keeps(pod.seat()) && isWhole())
                && nodes(shard).stream().noneMatch(this::followsAbsentOwner);
    }

    private Optional<Node> futureOwner(int shard) {
        if (!isAccountedFor(shard)) {
            return Optional.empty();
        }
        return nodes(shard).stream()
                .filter(node -> node.isPrimary() && node.claimedSlots().isEmpty())
                .min(Comparator.comparing((Node node) -> node.view().importing().isEmpty())
                        .thenComparing(node -> followers(node.id()).isEmpty())
                        .thenComparingLong(node -> primariesOn(node.pod().host())));
    }

    /** Counts a worker node's primaries. One that runs most of them would take the voting majority down with it. */
    private long primariesOn(Host host) {
        return nodes().stream()
                .filter(node -> node.pod().host().equals(host))
                .filter(node ->
                        owned.containsKey(node.id()) || !followers(node.id()).isEmpty())
                .count();
    }

    /** The part of the recorded migration whose slots have not reached the target shard. */
    public Optional<Transfer> unfinishedTransfer() {
        return Optional.ofNullable(goal.transfer())
                .filter(transfer -> shards().contains(transfer.toShard()))
                .map(transfer -> new Transfer(transfer.slots().minus(slotsOf(transfer.toShard())), transfer.toShard()))
                .filter(rest -> !rest.slots().isEmpty());
    }

    /** Whether the keys of some slot may be split between two shards. */
    public boolean hasOpenSlots() {
        return unfinishedTransfer().isPresent()
                || nodes().stream().anyMatch(node -> !node.view().openSlots().isEmpty());
    }

    /** Whether every node sees every other as that node sees itself. */
    public boolean isAgreed() {
        return nodes().stream()
                .allMatch(viewer -> nodes().stream()
                        .allMatch(node -> node.id().equals(viewer.id())
                                || seesTruly(viewer, node.view().self())));
    }

    private static boolean seesTruly(Node viewer, Peer truth) {
        Peer belief = viewer.view().peers().get(truth.id());
        return belief != null
                && !belief.failing()
                && belief.slots().equals(truth.slots())
                && Objects.equals(belief.primaryId(), truth.primaryId())
                && (truth.slots().isEmpty() || belief.epoch() >= truth.epoch());
    }

    /**
     * Whether each slot's keys are with one owner that answered and that all nodes agree on. Every step that drops a
     * copy of the data requires this.
     */
    public boolean isSettled() {
        // An owner that has just restarted is down until it knows that no replica has newer keys.
        boolean ownersAreUp = owners().stream().allMatch(owner -> owner.vitals().clusterUp());
        return isWhole() && ownersAreUp && !hasOpenSlots() && isAgreed();
    }

    /** Describes the first unhealthy member among the shards that the spec keeps, if there is one. */
    public Optional<String> ailment() {
        return ailment(_ -> true);
    }

    /** Like {@link #healthProblem()}, but looks only at the given shards. */
    public Optional<String> ailment(IntPredicate shards) {
        for (Pod pod : silentPods) {
            if (goal.keeps(pod.shard()) && shards.test(pod.shard())) {
                return Optional.of(describeSilence(pod));
            }
        }
        return nodes().stream()
                .filter(node -> goal.keeps(node.shard()) && shards.test(node.shard()) && !isServing(node))
                .findFirst()
                .map(node -> node.name() + " is not in sync with its shard's primary")
                .or(() -> owners().stream()
                        .filter(owner -> goal.keeps(owner.shard()) && shards.test(owner.shard()))
                        .flatMap(owner -> quorums().ailment(owner).stream())
                        .findFirst());
    }

    public Quorums quorums() {
        return new Quorums(this);
    }

    /** Counts the primaries that own slots, whether they answered or not. */
    public int voterCount() {
        return owned.size();
    }

    /** Whether the node is its shard's primary, or a replica in sync with that primary. */
    public boolean isServing(Node node) {
        return primary(node.shard())
                .filter(primary -> primary.id().equals(node.id()) || node.isInSyncWith(primary))
                .isPresent();
    }

    public String describeSilence(Pod pod) {
        if (pod.isOnLostHost()) {
            return pod.name() + " is on worker " + pod.host().name() + ", which does not report."
                    + " It is replaced when the worker returns, is deleted, or is tainted as out of service";
        }
        return switch (pod.state()) {
            case RUNNING -> {
                String cause = seen.silences().getOrDefault(pod.seat(), "no reply");
                yield pod.name()
                        + (cause.startsWith("LOADING") ? " is loading its data" : " does not answer: " + cause);
            }
            case STOPPED -> pod.name() + " is not running" + (pod.trouble().isEmpty() ? "" : ": " + pod.trouble());
            case LEAVING -> pod.name() + " is terminating";
        };
    }
}
