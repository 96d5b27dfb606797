package dev.redshank.operator.topology;

/**
 * A Kubernetes worker.
 *
 * @param zone empty if it has none, or if the operator may not read workers
 */
public record Host(String name, String zone, State state) {
    /** Of a pod that has not been scheduled. */
    public static final Host NONE = new Host("", "", State.READY);

    public enum State {
        READY,
        /** Cordoned, as at the start of a drain. */
        DRAINING,
        /** Its kubelet does not report, so what Kubernetes says of its pods may be out of date. */
        LOST
    }
}
