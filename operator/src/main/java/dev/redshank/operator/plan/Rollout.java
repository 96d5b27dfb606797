package dev.redshank.operator.plan;

import dev.redshank.operator.topology.Node;
import dev.redshank.operator.topology.Pod;
import dev.redshank.operator.topology.Topology;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Replaces outdated pods, a shard at a time: its replicas, then a handover, then the old primary. A serving pod is
 * restarted only in a healthy cluster, so a template that does not work stops at its first pod.
 */
final class Rollout {
    private Rollout() {}

    /** The shard to update next. Pods that are about to be removed do not count. */
    static Optional<Integer> currentShard(Topology topology) {
        return outdated(topology)
                .filter(pod -> topology.goal().keeps(pod.shard()) && !awaitsLostHost(topology, pod.shard()))
                .filter(pod -> topology.goal().keeps(pod.seat()) || Sizing.borrowsForDrain(topology, pod.shard()))
                .map(Pod::shard)
                .findFirst();
    }

    /**
     * Whether the shard has a pod on a lost worker node. That is no fault of the template, so other shards are still
     * updated.
     */
    private static boolean awaitsLostHost(Topology topology, int shard) {
        return topology.silentPods(shard).stream().anyMatch(Pod::isOnLostHost);
    }

    /**
     * Restarts an outdated pod that serves nothing, out of turn. This is how a corrected spec repairs a failed update.
     */
    static Optional<Step> replaceIdlePod(Topology topology) {
        return outdated(topology)
                .filter(pod -> !isSurplus(topology, pod) && isExpendable(topology, pod))
                .<Step>map(Step.Restart::new)
                .filter(restart -> ReplicasAhead.allow(topology, restart))
                .findFirst();
    }

    /**
     * Whether a scale-in can remove the pod instead. In an unstable cluster the scale-in may be waiting for this pod.
     */
    private static boolean isSurplus(Topology topology, Pod pod) {
        return topology.isSettled() && pod.seat().ordinal() >= Sizing.wantedSize(topology, pod.shard());
    }

    private static boolean isExpendable(Topology topology, Pod pod) {
        if (pod.state() == Pod.State.LEAVING || pod.isOnLostHost()) {
            return false;
        }
        if (pod.state() == Pod.State.STOPPED && keysOutlive(topology, pod)) {
            return true;
        }
        boolean needed = topology.nodes(pod.shard()).stream()
                .anyMatch(node -> node.pod().equals(pod)
                        && (topology.isServing(node) || !node.claimedSlots().isEmpty()));
        return !needed && topology.isSettled() && !topology.quorums().leansOnUnseenMember(pod.shard());
    }

    /**
     * Whether the keys survive the pod's deletion. An emptyDir does not, so then another node of the shard must have
     * them.
     */
    private static boolean keysOutlive(Topology topology, Pod pod) {
        return topology.goal().persistent()
                || !topology.goal().formed()
                || topology.nodes(pod.shard()).stream()
                        .anyMatch(node -> topology.followsAbsentOwner(node)
                                && !node.failedToApply()
                                && node.vitals().keys() > 0);
    }

    static Optional<Step> advance(Topology topology) {
        return currentShard(topology).flatMap(shard -> {
            Optional<Step> obstacle =
                    topology.ailment(other -> !awaitsLostHost(topology, other)).map(Planner::waitForNode);
            if (obstacle.isPresent()) {
                return obstacle;
            }
            return topology.isSettled()
                    ? topology.primary(shard).flatMap(primary -> advance(topology, primary))
                    : Planner.awaitHealth(topology);
        });
    }

    private static Optional<Step> advance(Topology topology, Node primary) {
        List<Node> replicas = topology.syncedReplicas(primary);
        for (Node replica : replicas) {
            if (replica.pod().outdated()) {
                return Optional.of(new Step.Restart(replica.pod()));
            }
        }
        if (topology.slotsOf(primary).isEmpty()) {
            return Optional.of(new Step.Restart(primary.pod()));
        }
        return replicas.stream().findFirst().map(Planner::handOver);
    }

    private static Stream<Pod> outdated(Topology topology) {
        return topology.pods().stream().filter(Pod::outdated);
    }
}
