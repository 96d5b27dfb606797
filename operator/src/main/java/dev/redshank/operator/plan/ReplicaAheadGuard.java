package dev.redshank.operator.plan;

import dev.redshank.operator.topology.ObservedTopology;
import dev.redshank.operator.topology.PodState;

/** Holds back each step that could lose writes that only a replica has. A person must decide whether to keep those. */
final class ReplicaAheadGuard {
    private ReplicaAheadGuard() {}

    /** Returns the step, or a wait if the step endangers a replica that is ahead of its primary. */
    static Step guard(ObservedTopology topology, Step step) {
        return topology.pods().stream()
                .filter(pod -> endangers(topology, step, pod) && topology.isAhead(pod))
                .findFirst()
                .map(pod -> Planner.waitForNode(
                        pod.name() + " may hold writes that its primary lacks. Held back: " + step.message()))
                .orElse(step);
    }

    static boolean allow(ObservedTopology topology, Step step) {
        return guard(topology, step).equals(step);
    }

    private static boolean endangers(ObservedTopology topology, Step step, PodState pod) {
        return switch (step) {
            // A stopped pod has nothing in memory, and may need a corrected template to start.
            case Step.Restart restart ->
                restart.pod().equals(pod)
                        && !(pod.isConfirmedStopped() && topology.desired().persistent());
            case Step.Rebuild rebuild -> rebuild.pod().equals(pod);
            case Step.Replicate replicate -> replicate.node().pod().equals(pod);
            case Step.Reset reset -> reset.node().pod().equals(pod);
            case Step.Resize resize ->
                resize.sizes().getOrDefault(pod.shard(), Integer.MAX_VALUE)
                        <= pod.index().ordinal();
            case Step.RemoveShard remove -> remove.shard() == pod.shard();
            // If the replica were promoted later, it would restore no key of a slot that has left, and lose those of
            // one that has come.
            case Step.MigrateSlots move ->
                move.from().shard() == pod.shard() || move.to().shard() == pod.shard();
            // After a handover the replica would have another primary, and might accept a full sync from it.
            case Step.Promote promote ->
                promote.how() == Step.Promotion.HANDOVER && promote.replica().shard() == pod.shard();
            // These steps concern only volumes and node ids that have no pod.
            case Step.DeleteVolume _, Step.RetireVolume _, Step.Forget _ -> false;
            case Step.Meet _, Step.Assign _, Step.CloseSlots _, Step.Idle _ -> false;
        };
    }
}
