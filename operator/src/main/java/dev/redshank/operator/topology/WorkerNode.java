package dev.redshank.operator.topology;

/**
 * A Kubernetes worker node.
 *
 * @param zone empty if it has none, or if neither its Node object nor the pod tells the operator
 */
public record WorkerNode(String name, String zone, State state) {
    /** Stands for the worker node of a pod that has not been scheduled. */
    public static final WorkerNode NONE = new WorkerNode("", "", State.READY);

    public enum State {
        READY,
        /** The node is cordoned, as at the start of a drain. */
        DRAINING,
        /** Its kubelet does not report, so what Kubernetes says of its pods may be out of date. */
        LOST
    }
}
