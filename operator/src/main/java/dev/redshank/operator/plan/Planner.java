package dev.redshank.operator.plan;

import dev.redshank.operator.topology.ObservedTopology;
import dev.redshank.operator.topology.PodState;
import dev.redshank.operator.topology.ServerState;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * Picks the next step, as a pure function of the topology.
 *
 * <p>The rules are in order of urgency: healing comes before any planned change. Each checks its own preconditions, so
 * one that has to wait does not hold up the others.
 */
public final class Planner {
    static final Step WAIT_FOR_AGREEMENT =
            new Step.Wait("WaitingForAgreement", "Waiting for the nodes to agree on roles and slots");

    private static final List<Function<ObservedTopology, Optional<Step>>> RULES = List.of(
            ScalingRules::grow,
            MembershipRules::meet,
            VolumeRepairRules::rebuild,
            FailoverRules::replaceLostPrimary,
            RollingUpdateRules::replaceIdlePod,
            MembershipRules::addReplica,
            MembershipRules::provideEmptyPrimary,
            SlotBalancingRules::assignSlots,
            OpenSlotRules::finish,
            ScalingRules::releaseVolume,
            MembershipRules::forgetDeparted,
            ZoneRules::report,
            PlacementRules::evacuate,
            ScalingRules::shrink,
            ScalingRules::removeShard,
            RollingUpdateRules::advance,
            SlotBalancingRules::rebalance,
            PlacementRules::rebalancePrimaries,
            Planner::awaitHealth);

    private Planner() {}

    public static Step next(ObservedTopology topology) {
        Optional<Step> obstacle = Optional.empty();
        for (var rule : RULES) {
            Optional<Step> step = rule.apply(topology).map(planned -> ReplicaAheadGuard.guard(topology, planned));
            if (step.isPresent() && !(step.get() instanceof Step.Idle)) {
                return step.get();
            }
            obstacle = obstacle.or(() -> step);
        }
        return obstacle.orElseGet(Step.Done::new);
    }

    /** Says what keeps the cluster from full health, if anything does. */
    static Optional<Step> awaitHealth(ObservedTopology topology) {
        Optional<String> healthProblem = topology.healthProblem()
                .or(() -> topology.unresponsivePods().stream().findFirst().map(topology::describeUnresponsive));
        if (healthProblem.isPresent()) {
            return Optional.of(waitForNode(healthProblem.get()));
        }
        boolean up = topology.nodes().stream().allMatch(node -> node.info().clusterUp());
        return up && topology.isStable() ? Optional.empty() : Optional.of(WAIT_FOR_AGREEMENT);
    }

    static Step waitForNode(String message) {
        return new Step.Wait("WaitingForNode", message);
    }

    /** Returns the step, which sends clients to this node, or a wait if they could not reach the node yet. */
    static Step onceClientsCanReach(ServerState node, Step step) {
        return node.pod().fault() == PodState.Fault.UNREACHABLE
                ? new Step.Wait(
                        "WaitingForAddress",
                        "Clients could not reach " + node.name() + " yet: "
                                + node.pod().problem())
                : step;
    }

    static Step handOver(ServerState replica) {
        return onceClientsCanReach(replica, new Step.Promote(replica, Step.Promotion.HANDOVER));
    }
}
