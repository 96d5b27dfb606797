package dev.redshank.operator.topology;

/**
 * What Kubernetes says about a seat. A pod that should exist but does not is {@link State#STOPPED}.
 *
 * @param hostname the DNS name that its node announces, less the cluster domain, by which we know that we reached the right one
 * @param ip empty until it has one
 * @param outdated whether it was made from an earlier pod template
 * @param trouble why it does not run, or why clients could not reach it, for people; or empty
 */
public record Pod(
        Seat seat,
        String name,
        String hostname,
        String ip,
        Host host,
        State state,
        boolean outdated,
        Fault fault,
        String trouble) {

    public enum State {
        RUNNING,
        /** Kubernetes says that no server process runs. */
        STOPPED,
        /** On its way out. Its process may still run. */
        LEAVING
    }

    public enum Fault {
        NONE,
        /** It runs, but clients that were redirected to it would not get there yet. */
        HIDDEN,
        /** Its server refuses the files on its volume. */
        DAMAGED,
        /** It has waited for as long as the spec allows for a worker that can reach its volume. */
        STRANDED
    }

    public int shard() {
        return seat.shard();
    }

    public boolean isOnLostHost() {
        return host.state() == Host.State.LOST;
    }

    public boolean isConfirmedStopped() {
        return state == State.STOPPED && !isOnLostHost();
    }
}
