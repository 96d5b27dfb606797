package dev.redshank.cluster.slots;

import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.topology.Member;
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
    private Member seenHead;

    public OpenSlotTracker(ClusterContext context) {
        this.context = context;
        this.topology = context.topology();
        this.slots = topology.slots();
        this.seenHead = topology.headOf(context.myself());
    }

    public void tick() {
        if (topology.version() == seenVersion) {
            return;
        }
        followFailovers(slots.migrating());
        followFailovers(slots.importing());
        Member head = topology.headOf(context.myself());
        // A replica's marks can be newer than its view of the owners, so it closes them only when its primary changes.
        if (context.myself().isPrimary() || !head.equals(seenHead)) {
            closeFinished(head);
        }
        seenHead = head;
        seenVersion = topology.version();
    }

    /** The primary that now acts for the member's shard, as far as this node knows. */
    Member primaryFor(Member member) {
        Member head = topology.headOf(member);
        if (claimsSlots(head)) {
            return head;
        }
        List<Member> shard = topology.membersOf(head.shardId());
        return shard.stream()
                .filter(this::claimsSlots)
                .findFirst()
                .or(() -> shard.stream()
                        .filter(other -> head.isFailed() && other.isPrimary() && !other.isFailed())
                        .findFirst())
                .orElse(head);
    }

    private void followFailovers(SlotMoves moves) {
        moves.resolveIds(topology);
        Map<Member, Member> successors = new HashMap<>();
        for (int slot : moves.slots()) {
            Member peer = moves.peer(slot);
            Member successor = peer == null ? null : successors.computeIfAbsent(peer, this::primaryFor);
            // A source that has given away its last slot joins this shard. The mark keeps naming it, because it is the
            // node that must report the end of the move.
            if (successor != null && !isInThisShard(successor)) {
                moves.set(slot, successor);
            }
        }
    }

    private void closeFinished(Member head) {
        SlotSet ours = slots.claimedBy(head);
        for (int slot : slots.importing().slots()) {
            if (ours.contains(slot)) {
                slots.importing().set(slot, null);
            }
        }
        for (int slot : slots.migrating().slots()) {
            Member owner = slots.owner(slot);
            if (owner != null && !isInThisShard(owner)) {
                slots.migrating().set(slot, null);
            }
        }
    }

    private boolean claimsSlots(Member member) {
        return member.isVoter() && !slots.claimedBy(member).isEmpty();
    }

    private boolean isInThisShard(Member member) {
        return member.shardId().equals(context.myself().shardId());
    }
}
