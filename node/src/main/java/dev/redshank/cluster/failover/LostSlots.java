package dev.redshank.cluster.failover;

import dev.redshank.cluster.core.Context;
import dev.redshank.cluster.core.Effect;
import dev.redshank.cluster.topology.Member;
import dev.redshank.cluster.topology.SlotSet;
import dev.redshank.cluster.topology.SlotTable;
import java.util.Arrays;
import java.util.BitSet;

/**
 * The slots that this node has seen its shard lose and still has keys of. A primary deletes them, but not while writes
 * are paused and not in one go, so a replica that takes over may have to finish the job. A primary that loses them to
 * its successor leaves them alone, since it is about to be a replica, unless it stays a primary for other slots.
 */
final class LostSlots {
    private final Context context;
    private final BitSet lost = new BitSet();
    private SlotSet lastSeen;
    private long lostAtMs;

    LostSlots(Context context) {
        this.context = context;
        this.lastSeen = owned();
    }

    void observe() {
        SlotSet owned = owned();
        if (!owned.equals(lastSeen)) {
            Arrays.stream(lastSeen.minus(owned).toArray()).forEach(lost::set);
            lastSeen = owned;
            lostAtMs = context.nowMs();
        }
        for (int slot = lost.nextSetBit(0); slot >= 0; slot = lost.nextSetBit(slot + 1)) {
            lost.set(slot, !owned.contains(slot) && context.data().keyCount(slot) > 0);
        }
        if (!lost.isEmpty()
                && context.myself().isVoter()
                && context.elapsedMs(lostAtMs) > 2 * context.nodeTimeoutMs()) {
            // In durable mode the successor takes the other slots too.
            drop(context.settings().syncReplicas() == 0);
        }
    }

    void onPromoted() {
        drop(false);
    }

    /** A slot that is on its way back keeps its keys, and an atomic move tidies up after itself. */
    private void drop(boolean evenIfInThisShard) {
        SlotTable slots = context.topology().slots();
        lost.stream().forEach(slot -> {
            Member owner = slots.owner(slot);
            if (owner != null
                    && !context.topology().isMyself(owner)
                    && (evenIfInThisShard
                            || !owner.shardId().equals(context.myself().shardId()))
                    && slots.importing().peer(slot) == null
                    && !context.ledger().covers(SlotSet.range(slot, slot))) {
                context.log().warning("Deleting the keys of slot " + slot + ", which now belongs to " + owner);
                context.emit(new Effect.DropSlot(slot));
            }
        });
        lost.clear();
    }

    private SlotSet owned() {
        return context.topology().headOf(context.myself()).slots();
    }
}
