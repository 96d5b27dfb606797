package dev.redshank.operator.topology;

/**
 * What Kubernetes says about a pod. A pod that should exist but does not is {@link State#STOPPED}.
 *
 * @param hostname the DNS name that its node announces, without the cluster domain; it proves that we reached the right
 *     node
 * @param ip empty until it has one
 * @param outdated whether it was made from an earlier pod template
 * @param problem a message for people on why it does not run or why clients could not reach it; or empty
 */
public record PodState(
        PodIndex index,
        String name,
        String hostname,
        String ip,
        WorkerNode host,
        Phase state,
        boolean outdated,
        Fault fault,
        String problem) {

    public enum Phase {
        RUNNING,
        /** Kubernetes says that no server process runs. */
        STOPPED,
        /** The pod is being deleted, or is about to be. Its process may still run. */
        TERMINATING
    }

    public enum Fault {
        NONE,
        /** The pod runs, but clients that were redirected to it would not reach it yet. */
        UNREACHABLE,
        /** Its server refuses the files on its volume. */
        DAMAGED,
        /** The pod has waited as long as the spec allows for a worker node that can attach its volume. */
        STRANDED
    }

    public int shard() {
        return index.shard();
    }

    public boolean isScheduled() {
        return !host.equals(WorkerNode.NONE);
    }

    /** The zone of its worker node, or empty if that is unknown. */
    public String zone() {
        return host.zone();
    }

    public boolean isOnLostHost() {
        return host.state() == WorkerNode.State.LOST;
    }

    public boolean isConfirmedStopped() {
        return state == Phase.STOPPED && !isOnLostHost();
    }
}
