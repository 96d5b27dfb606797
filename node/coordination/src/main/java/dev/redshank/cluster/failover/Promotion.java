package dev.redshank.cluster.failover;

import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.LocalRole;
import dev.redshank.cluster.durability.Leadership;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.common.slots.SlotSet;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Promotes this replica in its primary's place, and later takes any slots that turn out to be left with that primary.
 */
public final class Promotion {
    private final ClusterContext context;
    private final LocalRole role;
    private final Leadership leadership;
    private final Lease lease;
    private final LostSlots lostSlots;
    private @Nullable NodeId predecessorId;
    private long unsplitAtMs;

    public Promotion(ClusterContext context, LocalRole role, Leadership leadership, Lease lease) {
        this.lease = lease;
        this.leadership = leadership;
        this.context = context;
        this.role = role;
        this.lostSlots = new LostSlots(context);
    }

    /** A {@code forced} promotion also forces leadership in durable mode, although this node may lack writes. */
    void promote(ClusterMember primary, long epoch, boolean forced) {
        if (forced) {
            leadership.forceLeadership();
            role.forcePromotion();
        }
        role.replace(primary, epoch);
        role.reconcile();
        lostSlots.onPromoted();
        lease.onPromoted();
        predecessorId = primary.id();
    }

    /** An election gives a short lease, which runs from {@code askedAtMs}, when the votes were requested. */
    void promoteByElection(ClusterMember primary, long epoch, boolean forced, long askedAtMs) {
        promote(primary, epoch, forced);
        if (!forced) {
            lease.onElected(askedAtMs);
        }
    }

    /**
     * Takes slots that the old primary gained just before it died. It may have told others of them, but not its
     * replica.
     */
    public void advance() {
        lostSlots.observe();
        if (context.settings().syncReplicas() > 0 && context.myself().isVoter()) {
            reuniteShard();
            unsplitAtMs = context.nowMs();
        } else {
            leaveSplitShard();
        }
        Topology topology = context.topology();
        ClusterMember predecessor = topology.find(predecessorId);
        if (predecessor == null || !predecessor.isFailed() || !context.myself().isVoter()) {
            predecessorId = null;
        } else if (predecessor.slotCount() > 0
                && !topology.slots().claimedBy(predecessor).isEmpty()) {
            takeLeftovers(predecessor);
        }
    }

    /**
     * Takes the slots that an old primary gained while it was being replaced. In durable mode a shard has one log, so
     * it cannot have two primaries.
     */
    private void reuniteShard() {
        ClusterMember myself = context.myself();
        for (ClusterMember peer : context.topology().membersOf(myself.shardId())) {
            if (peer.isVoter()
                    && peer.configEpoch() < myself.configEpoch()
                    && !context.topology().slots().claimedBy(peer).isEmpty()) {
                takeLeftovers(peer);
            }
        }
    }

    /**
     * Outside durable mode, two primaries of one shard go on as separate shards, so one takes a new shard id. That
     * waits until no move is open, because move records name shards by id.
     */
    private void leaveSplitShard() {
        ClusterMember myself = context.myself();
        boolean split = myself.isVoter()
                && context.moveRecords().all().isEmpty()
                && context.topology().membersOf(myself.shardId()).stream()
                        .anyMatch(peer -> peer.isVoter() && peer.contact().isRedshank && !peer.isFailedOrSuspected());
        if (!split) {
            unsplitAtMs = context.nowMs();
        } else if (context.elapsedMs(unsplitAtMs) > 2 * context.nodeTimeoutMs()) {
            context.log().warning("Another primary of this shard owns slots too; taking a new shard id");
            context.topology().setShardId(myself, NodeId.random(context.random()));
            context.announce();
        }
    }

    private void takeLeftovers(ClusterMember predecessor) {
        Topology topology = context.topology();
        SlotSet left = topology.slots().claimedBy(predecessor);
        context.log().notice("Taking slots " + left + " that were left with " + predecessor);
        Arrays.stream(left.toArray())
                .forEach(slot -> topology.slots().importing().set(slot, null));
        role.replace(predecessor, topology.nextEpoch());
    }
}
