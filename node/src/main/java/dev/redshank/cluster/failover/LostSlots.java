package dev.redshank.cluster.failover;

import dev.redshank.cluster.core.Context;
import dev.redshank.cluster.core.Effect;
import dev.redshank.cluster.topology.Member;
import dev.redshank.cluster.topology.SlotSet;
import dev.redshank.cluster.topology.SlotTable;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * The slots that a replica has seen its shard lose. Its primary deletes their keys, but not while writes are paused
 * and not in one go, so a replica that takes over may have to finish the job.
 */
final class LostSlots {
    private final Context context;
    private final BitSet lost = new BitSet();
    private @Nullable SlotSet lastSeen;

    LostSlots(Context context) {
        this.context = context;
    }

    void observe() {
        Member primary = context.myPrimary();
        SlotSet owned = primary == null ? null : primary.slots();
        if (owned != null && lastSeen != null && !owned.equals(lastSeen)) {
            Arrays.stream(lastSeen.minus(owned).toArray()).forEach(lost::set);
        }
        lastSeen = owned;
        for (int slot = lost.nextSetBit(0); slot >= 0; slot = lost.nextSetBit(slot + 1)) {
            lost.set(
                    slot,
                    owned != null && !owned.contains(slot) && context.data().keyCount(slot) > 0);
        }
    }

    /** Call it on becoming the primary. A slot that is on its way back keeps its keys. */
    void drop() {
        SlotTable slots = context.topology().slots();
        lost.stream().forEach(slot -> {
            Member owner = slots.owner(slot);
            if (owner != null
                    && !owner.shardId().equals(context.myself().shardId())
                    && slots.importing().peer(slot) == null) {
                context.log().warning("Deleting the keys of slot " + slot + ", which now belongs to " + owner);
                context.emit(new Effect.DropSlot(slot));
            }
        });
        lost.clear();
    }
}
