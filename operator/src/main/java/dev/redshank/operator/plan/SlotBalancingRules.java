package dev.redshank.operator.plan;

import dev.redshank.common.slots.SlotSet;
import dev.redshank.operator.topology.DesiredState;
import dev.redshank.operator.topology.ObservedTopology;
import dev.redshank.operator.topology.ServerState;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Gives each shard that stays an even share of the slots. A slot only ever moves from a surplus to a shortfall. */
final class SlotBalancingRules {
    /**
     * The size of one batch. A recorded batch is finished even if the spec changes, so this also bounds wasted work.
     */
    static final int MAX_SLOTS_PER_MOVE = 512;

    /** How much of maxmemory a scale-in may fill. The rest is for buffers, and for the error of the estimate. */
    private static final double MAX_FILL = 0.9;

    private final ObservedTopology topology;
    private final List<ServerState> primaries;
    private final Map<String, Integer> shares = new LinkedHashMap<>();

    private SlotBalancingRules(ObservedTopology topology, List<ServerState> primaries) {
        this.topology = topology;
        this.primaries = primaries;
        // The slots that do not divide evenly go to the primaries that have most, which saves moving them.
        List<ServerState> fullestFirst = primaries.stream()
                .sorted(Comparator.comparingInt(node -> -topology.slotsOf(node).size()))
                .toList();
        for (ServerState primary : fullestFirst) {
            int extra = shares.size() < SlotSet.SLOT_COUNT % primaries.size() ? 1 : 0;
            shares.put(primary.id(), SlotSet.SLOT_COUNT / primaries.size() + extra);
        }
    }

    /** Empty until every shard that stays has a primary. */
    private static Optional<SlotBalancingRules> of(ObservedTopology topology) {
        int shards = topology.desired().shards();
        List<ServerState> primaries = IntStream.range(0, shards)
                .mapToObj(topology::primary)
                .flatMap(Optional::stream)
                .toList();
        return primaries.size() == shards ? Optional.of(new SlotBalancingRules(topology, primaries)) : Optional.empty();
    }

    static Optional<Step> assignSlots(ObservedTopology topology) {
        SlotSet free = topology.unassignedSlots();
        if (free.isEmpty()) {
            return Optional.empty();
        }
        // A pod that has not answered might own the slots that look unassigned.
        if (!topology.unresponsivePods().isEmpty() || !topology.absentOwners().isEmpty() || !topology.isConverged()) {
            return Planner.awaitHealth(topology);
        }
        return of(topology).map(balancing -> balancing.assign(free));
    }

    private Step assign(SlotSet free) {
        List<Step.Assignment> assignments = new ArrayList<>();
        SlotSet rest = free;
        for (ServerState primary : primaries) {
            SlotSet share = rest.first(Math.max(0, -surplus(primary)));
            if (!share.isEmpty()) {
                assignments.add(new Step.Assignment(primary, share));
                rest = rest.minus(share);
            }
        }
        Step assign = new Step.Assign(assignments);
        return topology.desired().formed() ? FailoverRules.onceLossIsAccepted(topology, free, assign) : assign;
    }

    static Optional<Step> rebalance(ObservedTopology topology) {
        return topology.isStable() ? of(topology).flatMap(SlotBalancingRules::move) : Optional.empty();
    }

    private Optional<Step> move() {
        return topology.owners().stream()
                .filter(owner -> surplus(owner) > 0)
                .findFirst()
                .flatMap(from -> receiver().flatMap(to -> move(from, to)));
    }

    private Optional<Step> move(ServerState from, ServerState to) {
        DesiredState desired = topology.desired();
        if (!desired.keeps(from.shard()) && !dataFits()) {
            return Optional.of(new Step.Blocked(
                    "NotEnoughMemory",
                    "The data would not fit in the maxmemory of " + desired.shards()
                            + " shards. Raise spec.shards or the memory limit, or delete keys"));
        }
        int copiesNeeded = Math.max(desired.syncReplicas(), Math.min(1, desired.replicas()));
        if (topology.quorums().ackingReplicas(to).size() < copiesNeeded
                || !topology.zones().suffice(topology.zones().members(to))) {
            return Planner.awaitHealth(topology);
        }
        // A primary without slots cannot fail over, so it gets its first slot as quickly as possible.
        int limit = topology.slotsOf(to).isEmpty() ? 1 : MAX_SLOTS_PER_MOVE;
        int count = Math.min(limit, Math.min(surplus(from), -surplus(to)));
        Step.MigrateSlots move =
                new Step.MigrateSlots(from, to, topology.slotsOf(from).first(count));
        return Optional.of(Planner.onceClientsCanReach(to, onceBothEndsAreReady(topology, move)));
    }

    static Step onceBothEndsAreReady(ObservedTopology topology, Step.MigrateSlots move) {
        // A shard that refuses writes fails every move, and trying would keep its lost member from being forgotten.
        for (ServerState end : List.of(move.from(), move.to())) {
            if (end.info().durability().refusesWrites()) {
                return Planner.waitForNode("Slots cannot move while " + end.name() + " refuses writes");
            }
        }
        // A source that shares its config epoch is about to bump it, and could then win back a slot whose keys have
        // left.
        long epoch = move.from().view().self().epoch();
        long holders = topology.nodes().stream()
                .filter(node -> node.isPrimary() && node.view().self().epoch() == epoch)
                .count();
        boolean up = move.from().info().clusterUp() && move.to().info().clusterUp();
        return up && holders == 1 ? move : Planner.WAIT_FOR_AGREEMENT;
    }

    /**
     * Estimates whether each target has the memory for its new slots, assuming that the moving slots are of equal size.
     */
    private boolean dataFits() {
        List<ServerState> sources =
                topology.owners().stream().filter(owner -> surplus(owner) > 0).toList();
        double bytes = sources.stream()
                .mapToDouble(source -> 1.0
                        * source.info().usedBytes()
                        * surplus(source)
                        / topology.slotsOf(source).size())
                .sum();
        double bytesPerSlot = bytes / sources.stream().mapToInt(this::surplus).sum();
        return primaries.stream()
                .filter(primary -> surplus(primary) < 0 && primary.info().maxBytes() > 0)
                .allMatch(primary -> primary.info().usedBytes() - surplus(primary) * bytesPerSlot
                        <= primary.info().maxBytes() * MAX_FILL);
    }

    private Optional<ServerState> receiver() {
        return primaries.stream().filter(primary -> surplus(primary) < 0).findFirst();
    }

    private int surplus(ServerState node) {
        return topology.slotsOf(node).size() - shares.getOrDefault(node.id(), 0);
    }
}
