package dev.redshank.cluster.protocol;

import static dev.redshank.cluster.core.RefusedException.refuseIf;

import dev.redshank.cluster.bus.MessageDecoder;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.ClusterEffect;
import dev.redshank.cluster.core.RefusedException;
import dev.redshank.cluster.failover.ManualFailover;
import dev.redshank.cluster.migration.Moves;
import dev.redshank.cluster.slots.SlotAdmin;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.Topology;

/** What an administrator can ask of the protocol. A request that cannot be met throws {@link RefusedException}. */
public final class ClusterAdmin {
    private final Components components;
    private final ClusterContext context;
    private final Topology topology;

    ClusterAdmin(Components components) {
        this.components = components;
        this.context = components.context;
        this.topology = context.topology();
    }

    public SlotAdmin slots() {
        return components.slotAdmin;
    }

    public Moves moves() {
        return components.moves;
    }

    public void meet(NodeAddress address) {
        components.handshakes.start(address);
    }

    /** Forgetting a node twice is not an error, since a peer may already have passed the ban on. */
    public void forget(String id) {
        NodeId parsed = NodeId.isValid(id) ? new NodeId(id) : null;
        if (parsed != null && topology.find(parsed) == null && components.leadership.mayAwait(parsed)) {
            components.membership.forgetUnknown(parsed);
        } else if (parsed == null || !topology.forgotten().contains(parsed)) {
            components.membership.forget(member(id));
        }
    }

    public void replicate(String id) {
        replicate(id, false);
    }

    /** With {@code discardData}, the primary's data replaces this node's even if it lacks some of its writes. */
    public void replicate(String id, boolean discardData) {
        ClusterMember primary = member(id);
        ClusterMember myself = context.myself();
        refuseIf(topology.isMyself(primary), "Can't replicate myself");
        refuseIf(!primary.isPrimary(), "I can only replicate a master, not a replica.");
        refuseIf(
                myself.isPrimary() && (myself.slotCount() > 0 || context.data().keyCount() > 0),
                "To set a master the node must be empty and without assigned slots.");
        components.role.follow(primary, !myself.isPrimary() && primary.shardId().equals(myself.shardId()));
        if (discardData) {
            components.role.abandonData();
        }
    }

    /** Makes a replica an empty primary in a shard of its own. */
    public void leaveShard() {
        if (!context.myself().isPrimary()) {
            becomeEmptyPrimary();
            topology.slots().closeAllMoves();
            topology.setShardId(context.myself(), NodeId.random(context.random()));
            components.leadership.forceLeadership();
            context.announce();
        }
    }

    public void failover(ManualFailover.Mode mode) {
        components.manualFailover.start(mode);
    }

    public void grantLease(long fromMs) {
        components.lease.grant(fromMs);
    }

    /** Starts a new ballot and quorum, because this primary's data has changed outside the replication stream. */
    public void forceLeadership() {
        components.leadership.forceLeadership();
    }

    /** Asks a replica to take over from this primary, if one can. */
    public void handOver() {
        components.handover.offer();
    }

    public void setConfigEpoch(long epoch) {
        refuseIf(epoch < 0 || epoch > MessageDecoder.MAX_EPOCH / 2, "Invalid config epoch specified: " + epoch);
        refuseIf(
                !topology.peers().isEmpty() || !components.handshakes.pending().isEmpty(),
                "The user can assign a config epoch only when the node does not know any other node.");
        refuseIf(context.myself().configEpoch() != 0, "Node config epoch is already non-zero");
        context.myself().setConfigEpoch(epoch);
        topology.raiseCurrentEpoch(epoch);
    }

    /** Leaves the cluster. A hard reset also takes a new id and clears the epochs. */
    public void reset(boolean hard) {
        ClusterMember myself = context.myself();
        refuseIf(
                myself.isPrimary() && context.data().keyCount() > 0,
                "CLUSTER RESET can't be called with master nodes containing keys");
        if (!myself.isPrimary()) {
            becomeEmptyPrimary();
        }
        topology.slots().closeAllMoves();
        topology.slots().assignAll(myself.slots(), null);
        components.membership.forgetEveryone();
        components.leadership.forceLeadership();
        if (hard) {
            topology.renameMyself(NodeId.random(context.random()));
            components.membership.refreshMyself();
        }
        topology.setShardId(topology.myself(), NodeId.random(context.random()));
    }

    private void becomeEmptyPrimary() {
        topology.makePrimary(context.myself());
        components.role.forcePromotion();
        components.role.reconcile();
        context.emit(new ClusterEffect.DropAllKeys());
    }

    private ClusterMember member(String id) {
        ClusterMember member = topology.named(id);
        if (member == null) {
            throw new RefusedException("Unknown node " + id);
        }
        return member;
    }
}
