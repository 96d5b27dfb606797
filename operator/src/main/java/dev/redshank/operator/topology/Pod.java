package dev.redshank.operator.topology;

/**
 * What Kubernetes says about a seat. A pod that should exist but does not is {@link State#STOPPED}.
 *
 * @param hostname the DNS name that its node announces, by which we know that we reached the right one
 * @param ip empty until it has one
 * @param host the worker that it is scheduled on, or empty
 * @param outdated whether it was made from an earlier pod template
 * @param trouble why it does not run, for people, or empty
 */
public record Pod(
        Seat seat,
        String name,
        String hostname,
        String ip,
        String host,
        State state,
        boolean outdated,
        String trouble) {

    public enum State {
        RUNNING,
        /** Kubernetes confirms that no server process runs. */
        STOPPED,
        /** On its way out. Its process may still run. */
        LEAVING
    }

    public int shard() {
        return seat.shard();
    }
}
