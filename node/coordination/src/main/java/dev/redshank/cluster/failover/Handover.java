package dev.redshank.cluster.failover;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Header;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.ClusterEffect;
import dev.redshank.cluster.core.Messenger;
import dev.redshank.cluster.membership.Heartbeats;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.Topology;
import java.util.Comparator;
import java.util.Optional;

/** The primary's side of a manual failover: it stops writes so that a replica can catch up and take over. */
public final class Handover {
    private sealed interface Phase {}

    private record Idle() implements Phase {}

    /**
     * Writes are paused, and the last ones wait to be committed. In durable mode that must come first, because the
     * successor's prepare phase stops the replicas from acknowledging them.
     */
    private record Draining(ClusterMember successor) implements Phase {}

    /** The offset is final, and the successor is told so in every tick. */
    private record Paused(ClusterMember successor) implements Phase {}

    private final ClusterContext context;
    private final Messenger messenger;
    private final Heartbeats heartbeats;
    private Phase phase = new Idle();
    private long resumeAtMs;

    public Handover(ClusterContext context, Messenger messenger, Heartbeats heartbeats) {
        this.context = context;
        this.messenger = messenger;
        this.heartbeats = heartbeats;
    }

    /** Asks the best replica to take over. */
    public void offer() {
        bestSuccessor().ifPresent(replica -> messenger.send(replica, Body.Private.HAND_OVER));
    }

    /** The most advanced replica that could be elected now. */
    public Optional<ClusterMember> bestSuccessor() {
        Topology topology = context.topology();
        boolean electable = context.myself().isVoter()
                && topology.countVoters(voter -> topology.isMyself(voter) || isUp(voter)) >= topology.quorum();
        return topology.replicasOf(context.myself()).stream()
                .filter(replica -> electable && isUp(replica) && !replica.isNoFailover())
                .filter(replica -> replica.contact().isRedshank && replica.contact().replicationOffset > 0)
                .max(Comparator.comparingLong(replica -> replica.contact().replicationOffset));
    }

    private static boolean isUp(ClusterMember peer) {
        return peer.contact().isConnected() && !peer.isFailedOrSuspected();
    }

    public void onPauseRequest(ClusterMember replica) {
        if (!replica.isReplicaOf(context.myself())) {
            return;
        }
        context.log().notice("Pausing writes for a manual failover to " + replica);
        if (phase instanceof Idle) {
            context.emit(new ClusterEffect.PauseWrites());
        }
        phase = new Draining(replica);
        resumeAtMs = context.nowMs() + ManualFailover.TIMEOUT_MS;
    }

    /**
     * Extends the pause, because the replica may win at the end of its own timeout and the news takes time to arrive.
     */
    public void onVoteRequest(ClusterMember candidate) {
        if (phase.equals(new Draining(candidate)) || phase.equals(new Paused(candidate))) {
            resumeAtMs = context.nowMs() + ManualFailover.TIMEOUT_MS;
        }
    }

    public void tick() {
        if (phase instanceof Paused(ClusterMember successor)) {
            heartbeats.ping(successor, Header.PAUSED);
        }
    }

    public boolean isUnderWay() {
        return !(phase instanceof Idle);
    }

    public boolean isDraining() {
        return phase instanceof Draining;
    }

    public void advance() {
        if (phase instanceof Draining(ClusterMember successor)
                && !context.data().awaitsCommits()) {
            phase = new Paused(successor);
            tick();
        }
        if (isUnderWay() && (!context.myself().isPrimary() || context.nowMs() > resumeAtMs)) {
            if (context.myself().isPrimary()) {
                context.log().warning("Manual failover timed out; resuming writes");
            }
            phase = new Idle();
            context.emit(new ClusterEffect.ResumeWrites());
        }
    }
}
