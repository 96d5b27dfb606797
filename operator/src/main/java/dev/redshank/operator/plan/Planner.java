package dev.redshank.operator.plan;

import dev.redshank.operator.topology.Node;
import dev.redshank.operator.topology.Pod;
import dev.redshank.operator.topology.Topology;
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

    private static final List<Function<Topology, Optional<Step>>> RULES = List.of(
            Sizing::grow,
            Membership::introduce,
            Repairs::rebuild,
            Recovery::replaceLostPrimary,
            Rollout::replaceIdlePod,
            Membership::attachReplica,
            Membership::provideEmptyPrimary,
            Balancing::assignSlots,
            OpenSlots::finish,
            Sizing::releaseVolume,
            Membership::forgetDeparted,
            Placement::evacuate,
            Sizing::shrink,
            Sizing::removeShard,
            Rollout::advance,
            Balancing::rebalance,
            Placement::rebalancePrimaries,
            Planner::awaitHealth);

    private Planner() {}

    public static Step next(Topology topology) {
        Optional<Step> obstacle = Optional.empty();
        for (var rule : RULES) {
            Optional<Step> step = rule.apply(topology).map(planned -> ReplicasAhead.spare(topology, planned));
            if (step.isPresent() && !(step.get() instanceof Step.Idle)) {
                return step.get();
            }
            obstacle = obstacle.or(() -> step);
        }
        return obstacle.orElseGet(Step.Done::new);
    }

    /** Says what keeps the cluster from full health, if anything does. */
    static Optional<Step> awaitHealth(Topology topology) {
        Optional<String> ailment = topology.ailment()
                .or(() -> topology.silentPods().stream().findFirst().map(topology::describeSilence));
        if (ailment.isPresent()) {
            return Optional.of(waitForNode(ailment.get()));
        }
        boolean up = topology.nodes().stream().allMatch(node -> node.vitals().clusterUp());
        return up && topology.isSettled() ? Optional.empty() : Optional.of(WAIT_FOR_AGREEMENT);
    }

    static Step waitForNode(String message) {
        return new Step.Wait("WaitingForNode", message);
    }

    /** Returns the step, which sends clients to this node, or a wait if they could not reach the node yet. */
    static Step onceClientsCanReach(Node node, Step step) {
        return node.pod().fault() == Pod.Fault.HIDDEN
                ? new Step.Wait(
                        "WaitingForAddress",
                        "Clients could not reach " + node.name() + " yet: "
                                + node.pod().trouble())
                : step;
    }

    static Step handOver(Node replica) {
        return onceClientsCanReach(replica, new Step.Promote(replica, Step.Promotion.HANDOVER));
    }
}
