package dev.redshank.cluster.migration;

import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.Move;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.log.Log;
import java.util.Locale;

/** One move as the primary at one end runs it and reports it. Unlike its {@link Move}, it ends with the process. */
public final class MoveJob {
    /** CLUSTER GETSLOTMIGRATIONS shows these names, in lower case and with hyphens. */
    public enum State {
        /** An export waits for an earlier move of its slots to be tidied up. */
        WAITING,
        SNAPSHOTTING,
        /** The keys are copied, and changes are streamed until the replicas on both sides keep up. */
        REPLICATING,
        /** Writes are held, and the last changes are on their way. */
        FAILOVER_PAUSED,
        FAILOVER_GRANTED,
        RECEIVING_SNAPSHOT,
        WAITING_FOR_PAUSED,
        FAILOVER_REQUESTED,
        SUCCESS,
        FAILED,
        CANCELLED;

        public String label() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    private final ClusterContext context;
    private final Move move;
    private final NodeId source;
    private final NodeId target;
    private final long createdAtMs;
    private State state;
    private String message = "";
    private long changedAtMs;

    /** The target has said that its shard keeps up. */
    boolean targetKeepsUp;
    /** The epoch under which the target has said that it is ready, or 0. */
    long readyEpoch;

    MoveJob(ClusterContext context, Move move, NodeId source, NodeId target) {
        this.context = context;
        this.move = move;
        this.source = source;
        this.target = target;
        this.state = move.isExport() ? State.WAITING : State.RECEIVING_SNAPSHOT;
        this.createdAtMs = context.nowMs();
        this.changedAtMs = createdAtMs;
    }

    /** The move as it was when the job began. Its current record may be at a later stage. */
    public Move move() {
        return move;
    }

    public NodeId source() {
        return source;
    }

    public NodeId target() {
        return target;
    }

    public State state() {
        return state;
    }

    public String message() {
        return message;
    }

    public long createdAtMs() {
        return createdAtMs;
    }

    public long changedAtMs() {
        return changedAtMs;
    }

    public boolean isOver() {
        return state == State.SUCCESS || state == State.FAILED || state == State.CANCELLED;
    }

    void enter(State next) {
        state = next;
        changedAtMs = context.nowMs();
    }

    void end(State last, String why) {
        enter(last);
        message = why;
        context.log()
                .write(
                        last == State.FAILED ? Log.Level.WARNING : Log.Level.NOTICE,
                        this + " ended: " + last.label() + (why.isEmpty() ? "" : ". " + why));
    }

    @Override
    public String toString() {
        return (move.isExport() ? "Export " + move.id() + " to " + target : "Import " + move.id() + " from " + source);
    }
}
