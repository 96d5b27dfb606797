package dev.redshank.operator.plan;

import dev.redshank.operator.topology.ObservedTopology;
import dev.redshank.operator.topology.PodState;
import dev.redshank.operator.topology.ServerState;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Replaces outdated pods, a shard at a time: its replicas, then a handover, then the old primary. A serving pod is
 * restarted only in a healthy cluster, so a template that does not work stops at its first pod.
 */
final class RollingUpdateRules {
    private RollingUpdateRules() {}

    /**
     * The shard to update next. Pods that are about to be removed do not count. Nor does a shard that lacks its second
     * zone, since the scheduler might find no place for a replaced pod.
     */
    static Optional<Integer> currentShard(ObservedTopology topology) {
        return outdated(topology)
                .filter(pod -> topology.desired().keeps(pod.shard()) && !awaitsLostHost(topology, pod.shard()))
                .filter(pod ->
                        topology.desired().keeps(pod.index()) || ScalingRules.surgesForDrain(topology, pod.shard()))
                .map(PodState::shard)
                .filter(shard -> !topology.zones().isMisplaced(shard))
                .findFirst();
    }

    /**
     * Whether the shard has a pod on a lost worker node. That is no fault of the template, so other shards are still
     * updated.
     */
    private static boolean awaitsLostHost(ObservedTopology topology, int shard) {
        return topology.unresponsivePods(shard).stream().anyMatch(PodState::isOnLostHost);
    }

    /**
     * Restarts an outdated pod that serves nothing, out of turn. This is how a corrected spec repairs a failed update.
     */
    static Optional<Step> replaceIdlePod(ObservedTopology topology) {
        return outdated(topology)
                .filter(pod -> !isSurplus(topology, pod) && isExpendable(topology, pod))
                .<Step>map(Step.Restart::new)
                .filter(restart -> ReplicaAheadGuard.allow(topology, restart))
                .findFirst();
    }

    /**
     * Whether a scale-in can remove the pod instead. In an unstable cluster the scale-in may be waiting for this pod.
     */
    private static boolean isSurplus(ObservedTopology topology, PodState pod) {
        return topology.isStable() && pod.index().ordinal() >= ScalingRules.wantedSize(topology, pod.shard());
    }

    private static boolean isExpendable(ObservedTopology topology, PodState pod) {
        if (pod.state() == PodState.Phase.TERMINATING || pod.isOnLostHost()) {
            return false;
        }
        if (pod.state() == PodState.Phase.STOPPED && keysOutlive(topology, pod)) {
            return true;
        }
        boolean needed = topology.nodes(pod.shard()).stream()
                .anyMatch(node -> node.pod().equals(pod)
                        && (topology.isServing(node) || !node.claimedSlots().isEmpty()));
        return !needed && topology.isStable() && !topology.quorums().dependsOnUnreachableMember(pod.shard());
    }

    /**
     * Whether the keys survive the pod's deletion. An emptyDir does not, so then another node of the shard must have
     * them.
     */
    private static boolean keysOutlive(ObservedTopology topology, PodState pod) {
        return topology.desired().persistent()
                || !topology.desired().formed()
                || topology.nodes(pod.shard()).stream()
                        .anyMatch(node -> topology.replicatesAbsentOwner(node)
                                && !node.failedToApply()
                                && node.info().keys() > 0);
    }

    static Optional<Step> advance(ObservedTopology topology) {
        return currentShard(topology).flatMap(shard -> {
            Optional<Step> obstacle = topology.healthProblem(other -> !awaitsLostHost(topology, other))
                    .map(Planner::waitForNode);
            if (obstacle.isPresent()) {
                return obstacle;
            }
            return topology.isStable()
                    ? topology.primary(shard).flatMap(primary -> advance(topology, primary))
                    : Planner.awaitHealth(topology);
        });
    }

    private static Optional<Step> advance(ObservedTopology topology, ServerState primary) {
        List<ServerState> replicas = topology.syncedReplicas(primary);
        for (ServerState replica : replicas) {
            if (replica.pod().outdated()) {
                return Optional.of(ZoneRules.restartIfSpare(topology, primary, replica.pod()));
            }
        }
        if (topology.slotsOf(primary).isEmpty()) {
            return Optional.of(new Step.Restart(primary.pod()));
        }
        return replicas.stream().findFirst().map(Planner::handOver);
    }

    private static Stream<PodState> outdated(ObservedTopology topology) {
        return topology.pods().stream().filter(PodState::outdated);
    }
}
