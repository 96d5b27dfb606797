package dev.redshank.cluster.slots;

import static dev.redshank.cluster.core.RefusedException.refuseIf;

import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.LocalRole;
import dev.redshank.cluster.core.RefusedException;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.SlotTable;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.common.slots.SlotSet;
import java.util.Arrays;
import java.util.BitSet;

/** The administrator's changes to slots and epochs. Each one checks everything before it changes anything. */
public final class SlotAdmin {
    private final ClusterContext context;
    private final Topology topology;
    private final SlotTable slots;
    private final LocalRole role;
    private final RecentImports imports;

    public SlotAdmin(ClusterContext context, LocalRole role, RecentImports imports) {
        this.imports = imports;
        this.context = context;
        this.topology = context.topology();
        this.slots = topology.slots();
        this.role = role;
    }

    public void add(SlotSet added) {
        refuseIf(!context.myself().isPrimary(), "Only a master can be assigned slots");
        for (int slot : added.toArray()) {
            if (slots.owner(slot) != null) {
                throw new RefusedException("Slot " + slot + " is already busy");
            }
        }
        Arrays.stream(added.toArray()).forEach(slot -> slots.importing().set(slot, null));
        slots.assignAll(added, context.myself());
        context.announce();
    }

    public void delete(SlotSet deleted) {
        for (int slot : deleted.toArray()) {
            if (slots.owner(slot) == null) {
                throw new RefusedException("Slot " + slot + " is already unassigned");
            }
        }
        slots.assignAll(deleted, null);
    }

    public void flush() {
        refuseIf(context.data().keyCount() > 0, "DB must be empty to perform CLUSTER FLUSHSLOTS.");
        slots.assignAll(context.myself().slots(), null);
    }

    public void startMigrating(int slot, String targetId) {
        refuseIf(targetId.equals(context.myself().id().text()), "Target node is myself");
        refuseIf(!isOurs(slot), "I'm not the owner of hash slot " + slot);
        slots.migrating().set(slot, primary(targetId, "I don't know about node "));
    }

    public void startImporting(int slot, String sourceId) {
        refuseIf(!isOurs(slot) && sourceId.equals(context.myself().id().text()), "Target node is myself");
        refuseIf(isOurs(slot), "I'm already the owner of hash slot " + slot);
        slots.importing().set(slot, primary(sourceId, "I don't know about node "));
    }

    public void stabilize(int slot) {
        slots.migrating().set(slot, null);
        slots.importing().set(slot, null);
    }

    /** Ends a move. The importing side takes a new epoch, so that its claim beats the source's. */
    public void assign(int slot, String ownerId) {
        ClusterMember owner = primary(ownerId, "Unknown node ");
        ClusterMember myself = context.myself();
        boolean givenAway = topology.isMyself(slots.owner(slot)) && !topology.isMyself(owner);
        boolean empty = context.data().keyCount(slot) == 0;
        refuseIf(
                givenAway && !empty,
                "Can't assign hashslot " + slot + " to a different node while I still hold keys for this hash slot.");
        if (empty) {
            slots.migrating().set(slot, null);
        }
        slots.assign(slot, owner);
        ClusterMember source = slots.importing().peer(slot);
        if (givenAway && myself.slotCount() == 0 && context.settings().allowReplicaMigration()) {
            role.follow(owner, false);
        } else if (isOurs(slot) && source != null) {
            slots.importing().set(slot, null);
            if (myself.isPrimary()) {
                imports.add(slot, source);
                bumpEpoch();
            }
        }
    }

    /** Takes the highest epoch without a vote, unless this node alone has it already. Returns whether it did. */
    public boolean bumpEpoch() {
        ClusterMember myself = context.myself();
        long mine = myself.configEpoch();
        context.announce();
        if (mine != 0
                && mine == topology.currentEpoch()
                && topology.peers().stream().noneMatch(peer -> peer.configEpoch() >= mine)) {
            return false;
        }
        myself.setConfigEpoch(topology.nextEpoch());
        return true;
    }

    /**
     * Takes each slot with loaded keys that this node does not own, or marks it as importing, so that the keys stay
     * reachable. Slots that this node gave away are left alone.
     */
    public void adoptLoadedKeys() {
        BitSet hidden = context.moveRecords().hiddenSlots();
        for (int slot = 0; slot < SlotSet.SLOT_COUNT && context.myself().isPrimary(); slot++) {
            ClusterMember owner = slots.owner(slot);
            if (context.data().keyCount(slot) == 0
                    || hidden.get(slot)
                    || slots.migratedAway().contains(slot)
                    || topology.isMyself(owner)
                    || slots.importing().peer(slot) != null) {
                continue;
            }
            if (owner == null) {
                context.log().notice("Taking unassigned slot " + slot + ", for which keys were loaded");
                slots.assign(slot, context.myself());
            } else {
                context.log().warning("Keys were loaded for slot " + slot + " of " + owner + "; marking it importing");
                slots.importing().set(slot, owner);
            }
        }
    }

    /** Whether this node's shard owns the slot. A replica applies its primary's SETSLOT, so it checks the shard too. */
    private boolean isOurs(int slot) {
        return topology.primaryOrSelf(context.myself()).equals(slots.owner(slot));
    }

    private ClusterMember primary(String id, String unknownPrefix) {
        ClusterMember member = topology.named(id);
        if (member == null) {
            throw new RefusedException(unknownPrefix + id);
        }
        refuseIf(!member.isPrimary(), "Target node is not a master");
        return member;
    }
}
