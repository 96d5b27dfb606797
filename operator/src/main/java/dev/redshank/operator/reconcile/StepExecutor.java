package dev.redshank.operator.reconcile;

import dev.redshank.operator.nodes.ClusterAdminClient;
import dev.redshank.operator.plan.Step;
import dev.redshank.operator.resources.StatefulSets;
import dev.redshank.operator.storage.Volumes;
import dev.redshank.operator.workloads.Workloads;

/** Carries out a planned step, through Kubernetes or on the nodes. */
record StepExecutor(Workloads workloads, Volumes volumes, StatefulSets statefulSets, ClusterAdminClient admin) {
    void execute(Step step) {
        switch (step) {
            case Step.OnNodes onNodes -> admin.execute(onNodes);
            case Step.Resize resize ->
                resize.sizes().forEach((shard, size) -> workloads.resize(statefulSets, shard, size));
            case Step.RemoveShard remove -> workloads.removeShard(remove.shard());
            case Step.DeleteVolume delete -> volumes.delete(delete.index());
            case Step.RetireVolume retire -> volumes.retire(retire.index());
            case Step.Restart restart -> workloads.deletePod(restart.pod().index());
            case Step.Rebuild rebuild -> {
                volumes.delete(rebuild.pod().index());
                workloads.deletePod(rebuild.pod().index());
            }
            case Step.Idle _ -> {}
        }
    }
}
