package dev.redshank.operator.plan;

import dev.redshank.operator.topology.Node;
import dev.redshank.operator.topology.Pod;
import dev.redshank.operator.topology.Topology;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Replaces outdated pods, a shard at a time: its replicas, then a handover, then the old primary. A serving pod is only
 * taken from a healthy cluster, so a template that does not work stops at its first pod.
 */
final class Rollout {
    private Rollout() {}

    /** A pod that is about to be removed is not worth an update. */
    static Optional<Integer> currentShard(Topology topology) {
        return outdated(topology)
                .filter(pod -> topology.goal().keeps(pod.shard()) && !awaitsLostHost(topology, pod.shard()))
                .filter(pod -> topology.goal().keeps(pod.seat()) || Sizing.borrowsForDrain(topology, pod.shard()))
                .map(Pod::shard)
                .findFirst();
    }

    /** A dead worker says nothing against the template, so it holds up only the shards that it had a pod of. */
    private static boolean awaitsLostHost(Topology topology, int shard) {
        return topology.silentPods(shard).stream().anyMatch(Pod::isOnLostHost);
    }

    /** A pod that serves nothing need not wait its turn. This is how a corrected spec repairs a failed update. */
    static Optional<Step> replaceIdlePod(Topology topology) {
        return outdated(topology)
                .filter(pod -> !isSurplus(topology, pod) && isExpendable(topology, pod))
                .<Step>map(Step.Restart::new)
                .filter(restart -> ReplicasAhead.allow(topology, restart))
                .findFirst();
    }

    /** It can be removed instead, as long as that is not itself waiting for the pod. */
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

    /** An emptyDir goes with its pod, so then another node of the shard must have the keys. */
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
