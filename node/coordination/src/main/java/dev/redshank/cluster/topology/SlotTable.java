package dev.redshank.cluster.topology;

import dev.redshank.common.slots.SlotSet;
import java.util.BitSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Who owns each slot, and which slots this node's shard is moving. */
public final class SlotTable {
    private final @Nullable ClusterMember[] owners = new ClusterMember[SlotSet.SLOT_COUNT];
    private final BitSet disowned = new BitSet();
    private final SlotMoves migrating;
    private final SlotMoves importing;
    private final MigratedSlots migratedAway;
    private final Runnable onChange;
    private int assignedCount;

    SlotTable(Runnable onChange) {
        this.onChange = onChange;
        this.migrating = new SlotMoves(onChange);
        this.importing = new SlotMoves(onChange);
        this.migratedAway = new MigratedSlots(onChange);
    }

    public @Nullable ClusterMember owner(int slot) {
        return owners[slot];
    }

    public int assignedCount() {
        return assignedCount;
    }

    /** Gives the slot to a member or, with null, to nobody. */
    public void assign(int slot, @Nullable ClusterMember owner) {
        if (disowned.get(slot)) {
            disowned.clear(slot);
            onChange.run();
        }
        ClusterMember previous = owners[slot];
        if (Objects.equals(previous, owner)) {
            return;
        }
        if (previous != null) {
            previous.setOwns(slot, false);
            assignedCount--;
        }
        if (owner != null) {
            owner.setOwns(slot, true);
            assignedCount++;
        }
        owners[slot] = owner;
        onChange.run();
    }

    public void assignAll(SlotSet slots, @Nullable ClusterMember owner) {
        for (int slot : slots.toArray()) {
            assign(slot, owner);
        }
    }

    /** Notes that the owner has stopped claiming the slot. Clients still go there until another node claims it. */
    public void disown(int slot) {
        if (!disowned.get(slot)) {
            disowned.set(slot);
            onChange.run();
        }
    }

    public boolean isDisowned(int slot) {
        return disowned.get(slot);
    }

    public int[] disownedSlots() {
        return disowned.stream().toArray();
    }

    /** The member's slots, less those it has stopped claiming. */
    public SlotSet claimedBy(ClusterMember member) {
        return disowned.isEmpty() ? member.slots() : member.slots().minus(SlotSet.copyOf(disowned));
    }

    /** Slots on their way out, with their targets. */
    public SlotMoves migrating() {
        return migrating;
    }

    /** Slots on their way in, with their sources. */
    public SlotMoves importing() {
        return importing;
    }

    public MigratedSlots migratedAway() {
        return migratedAway;
    }

    public void closeAllMoves() {
        migrating.clear();
        importing.clear();
    }

    /** Points open moves at the successor of a peer or, with null, closes them. */
    public void redirectMoves(ClusterMember peer, @Nullable ClusterMember successor) {
        migrating.replace(peer, successor);
        importing.replace(peer, successor);
    }
}
