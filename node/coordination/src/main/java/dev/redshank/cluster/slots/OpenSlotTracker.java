package dev.redshank.cluster.slots;

import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.SlotMoves;
import dev.redshank.cluster.topology.SlotTable;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.common.slots.SlotSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Keeps the MIGRATING and IMPORTING marks of key-by-key moves correct through failovers on either side, in whatever
 * order this node hears of them.
 */
public final class OpenSlotTracker {
    private final ClusterContext context;
    private final Topology topology;
    private final SlotTable slots;
    private long seenVersion;
    private ClusterMember seenPrimary;

    public OpenSlotTracker(ClusterContext context) {
        this.context = context;
        this.topology = context.topology();
        this.slots = topology.slots();
        this.seenPrimary = topology.primaryOrSelf(context.myself());
    }

    public void tick() {
        if (topology.version() == seenVersion) {
            return;
        }
        followFailovers(slots.migrating());
        followFailovers(slots.importing());
        ClusterMember primary = topology.primaryOrSelf(context.myself());
        // A replica's marks can be newer than its view of the owners, so it closes them only when its primary changes.
        if (context.myself().isPrimary() || !primary.equals(seenPrimary)) {
            closeFinished(primary);
        }
        seenPrimary = primary;
        seenVersion = topology.version();
    }

    /** The primary that now acts for the member's shard, as far as this node knows. */
    ClusterMember primaryFor(ClusterMember member) {
        ClusterMember primary = topology.primaryOrSelf(member);
        if (claimsSlots(primary)) {
            return primary;
        }
        List<ClusterMember> shard = topology.membersOf(primary.shardId());
        return shard.stream()
                .filter(this::claimsSlots)
                .findFirst()
                .or(() -> shard.stream()
                        .filter(other -> primary.isFailed() && other.isPrimary() && !other.isFailed())
                        .findFirst())
                .orElse(primary);
    }

    private void followFailovers(SlotMoves moves) {
        moves.resolveIds(topology);
        Map<ClusterMember, ClusterMember> successors = new HashMap<>();
        for (int slot : moves.slots()) {
            ClusterMember peer = moves.peer(slot);
            ClusterMember successor = peer == null ? null : successors.computeIfAbsent(peer, this::primaryFor);
            // A source that has given away its last slot joins this shard. The mark keeps naming it, because it is the
            // node that must report the end of the move.
            if (successor != null && !isInThisShard(successor)) {
                moves.set(slot, successor);
            }
        }
    }

    private void closeFinished(ClusterMember primary) {
        SlotSet ours = slots.claimedBy(primary);
        for (int slot : slots.importing().slots()) {
            if (ours.contains(slot)) {
                slots.importing().set(slot, null);
            }
        }
        for (int slot : slots.migrating().slots()) {
            ClusterMember owner = slots.owner(slot);
            if (owner != null && !isInThisShard(owner)) {
                slots.migrating().set(slot, null);
            }
        }
    }

    private boolean claimsSlots(ClusterMember member) {
        return member.isVoter() && !slots.claimedBy(member).isEmpty();
    }

    private boolean isInThisShard(ClusterMember member) {
        return member.shardId().equals(context.myself().shardId());
    }
}
