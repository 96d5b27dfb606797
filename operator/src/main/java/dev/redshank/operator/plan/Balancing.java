package dev.redshank.operator.plan;

import dev.redshank.operator.topology.Goal;
import dev.redshank.operator.topology.Node;
import dev.redshank.operator.topology.Slots;
import dev.redshank.operator.topology.Topology;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Gives each shard that stays an even share of the slots. A slot only ever moves from a surplus to a shortfall. */
final class Balancing {
    /**
     * The size of one batch. A recorded batch is finished even if the spec changes, so this also bounds wasted work.
     */
    static final int MAX_SLOTS_PER_MOVE = 512;

    /** How much of maxmemory a scale-in may fill. The rest is for buffers, and for the error of the estimate. */
    private static final double MAX_FILL = 0.9;

    private final Topology topology;
    private final List<Node> primaries;
    private final Map<String, Integer> shares = new LinkedHashMap<>();

    private Balancing(Topology topology, List<Node> primaries) {
        this.topology = topology;
        this.primaries = primaries;
        // The slots that do not divide evenly go to the primaries that have most, which saves moving them.
        List<Node> fullestFirst = primaries.stream()
                .sorted(Comparator.comparingInt(node -> -topology.slotsOf(node).size()))
                .toList();
        for (Node primary : fullestFirst) {
            int extra = shares.size() < Slots.COUNT % primaries.size() ? 1 : 0;
            shares.put(primary.id(), Slots.COUNT / primaries.size() + extra);
        }
    }

    /** Empty until every shard that stays has a primary. */
    private static Optional<Balancing> of(Topology topology) {
        int shards = topology.goal().shards();
        List<Node> primaries = IntStream.range(0, shards)
                .mapToObj(topology::primary)
                .flatMap(Optional::stream)
                .toList();
        return primaries.size() == shards ? Optional.of(new Balancing(topology, primaries)) : Optional.empty();
    }

    static Optional<Step> assignSlots(Topology topology) {
        Slots free = topology.unassignedSlots();
        if (free.isEmpty()) {
            return Optional.empty();
        }
        // A pod that has not answered might own the slots that look unassigned.
        if (!topology.silentPods().isEmpty() || !topology.absentOwners().isEmpty() || !topology.isAgreed()) {
            return Planner.awaitHealth(topology);
        }
        return of(topology).map(balancing -> balancing.assign(free));
    }

    private Step assign(Slots free) {
        List<Step.Grant> grants = new ArrayList<>();
        Slots rest = free;
        for (Node primary : primaries) {
            Slots share = rest.first(Math.max(0, -surplus(primary)));
            if (!share.isEmpty()) {
                grants.add(new Step.Grant(primary, share));
                rest = rest.minus(share);
            }
        }
        Step assign = new Step.Assign(grants);
        return topology.goal().formed() ? Recovery.onceLossIsAccepted(topology, free, assign) : assign;
    }

    static Optional<Step> rebalance(Topology topology) {
        return topology.isSettled() ? of(topology).flatMap(Balancing::move) : Optional.empty();
    }

    private Optional<Step> move() {
        return topology.owners().stream()
                .filter(owner -> surplus(owner) > 0)
                .findFirst()
                .flatMap(from -> receiver().flatMap(to -> move(from, to)));
    }

    private Optional<Step> move(Node from, Node to) {
        Goal goal = topology.goal();
        if (!goal.keeps(from.shard()) && !dataFits()) {
            return Optional.of(new Step.Blocked(
                    "NotEnoughMemory",
                    "The data would not fit in the maxmemory of " + goal.shards()
                            + " shards. Raise spec.shards or the memory limit, or delete keys"));
        }
        int copiesNeeded = Math.max(goal.syncReplicas(), Math.min(1, goal.replicas()));
        if (topology.quorums().confirmers(to).size() < copiesNeeded) {
            return Planner.awaitHealth(topology);
        }
        // A primary without slots cannot fail over, so it gets its first slot as quickly as possible.
        int limit = topology.slotsOf(to).isEmpty() ? 1 : MAX_SLOTS_PER_MOVE;
        int count = Math.min(limit, Math.min(surplus(from), -surplus(to)));
        Step.Move move = new Step.Move(from, to, topology.slotsOf(from).first(count));
        return Optional.of(Planner.onceClientsCanReach(to, onceBothEndsAreReady(topology, move)));
    }

    static Step onceBothEndsAreReady(Topology topology, Step.Move move) {
        // A source that shares its config epoch is about to bump it, and could then win back a slot whose keys have
        // left.
        long epoch = move.from().view().self().epoch();
        long holders = topology.nodes().stream()
                .filter(node -> node.isPrimary() && node.view().self().epoch() == epoch)
                .count();
        boolean up = move.from().vitals().clusterUp() && move.to().vitals().clusterUp();
        return up && holders == 1 ? move : Planner.WAIT_FOR_AGREEMENT;
    }

    /**
     * Estimates whether each target has the memory for its new slots, assuming that the moving slots are of equal size.
     */
    private boolean dataFits() {
        List<Node> givers =
                topology.owners().stream().filter(owner -> surplus(owner) > 0).toList();
        double bytes = givers.stream()
                .mapToDouble(giver -> 1.0
                        * giver.vitals().usedBytes()
                        * surplus(giver)
                        / topology.slotsOf(giver).size())
                .sum();
        double bytesPerSlot = bytes / givers.stream().mapToInt(this::surplus).sum();
        return primaries.stream()
                .filter(primary -> surplus(primary) < 0 && primary.vitals().maxBytes() > 0)
                .allMatch(primary -> primary.vitals().usedBytes() - surplus(primary) * bytesPerSlot
                        <= primary.vitals().maxBytes() * MAX_FILL);
    }

    private Optional<Node> receiver() {
        return primaries.stream().filter(primary -> surplus(primary) < 0).findFirst();
    }

    private int surplus(Node node) {
        return topology.slotsOf(node).size() - shares.getOrDefault(node.id(), 0);
    }
}
