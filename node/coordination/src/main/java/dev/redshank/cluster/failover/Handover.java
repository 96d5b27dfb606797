package dev.redshank.cluster.failover;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Header;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.ClusterEffect;
import dev.redshank.cluster.core.Messenger;
import dev.redshank.cluster.membership.Heartbeats;
import dev.redshank.cluster.topology.Member;
import dev.redshank.cluster.topology.Topology;
import java.util.Comparator;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The primary's side of a manual failover: it stops writes so that a replica can catch up and take over. */
public final class Handover {
    private final ClusterContext context;
    private final Messenger messenger;
    private final Heartbeats heartbeats;
    private @Nullable Member successor;
    private long resumeAtMs;
    private boolean draining;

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
    public Optional<Member> bestSuccessor() {
        Topology topology = context.topology();
        boolean electable = context.myself().isVoter()
                && topology.countVoters(voter -> topology.isMyself(voter) || isUp(voter)) >= topology.quorum();
        return topology.replicasOf(context.myself()).stream()
                .filter(replica -> electable && isUp(replica) && !replica.isNoFailover())
                .filter(replica -> replica.contact().isRedshank && replica.contact().replicationOffset > 0)
                .max(Comparator.comparingLong(replica -> replica.contact().replicationOffset));
    }

    private static boolean isUp(Member peer) {
        return peer.contact().isConnected() && !peer.isFailedOrSuspected();
    }

    public void onPauseRequest(Member replica) {
        if (!replica.isReplicaOf(context.myself())) {
            return;
        }
        context.log().notice("Pausing writes for a manual failover to " + replica);
        if (successor == null) {
            context.emit(new ClusterEffect.PauseWrites());
        }
        successor = replica;
        resumeAtMs = context.nowMs() + ManualFailover.TIMEOUT_MS;
        draining = true;
    }

    /** The replica may win up to its own deadline, so leave time for the news to arrive. */
    public void onVoteRequest(Member candidate) {
        if (candidate.equals(successor)) {
            resumeAtMs = context.nowMs() + ManualFailover.TIMEOUT_MS;
        }
    }

    public void tick() {
        if (successor != null && !draining) {
            heartbeats.ping(successor, Header.PAUSED);
        }
    }

    public boolean isUnderWay() {
        return successor != null;
    }

    /** In durable mode the last writes are acknowledged first, since the successor's bid cuts off their replicas. */
    public boolean isDraining() {
        return successor != null && draining;
    }

    public void advance() {
        if (isDraining() && !context.data().awaitsCommits()) {
            draining = false;
            tick();
        }
        if (successor != null && (!context.myself().isPrimary() || context.nowMs() > resumeAtMs)) {
            if (context.myself().isPrimary()) {
                context.log().warning("Manual failover timed out; resuming writes");
            }
            successor = null;
            context.emit(new ClusterEffect.ResumeWrites());
        }
    }
}
