package dev.redshank.cluster.failover;

import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.ClusterEffect;
import dev.redshank.cluster.core.Move;
import dev.redshank.cluster.slots.SlotStates;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.MigratedSlots;
import dev.redshank.cluster.topology.SlotTable;
import dev.redshank.common.slots.SlotSet;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Records the slots that this node sees its shard lose, and has their stale keys deleted. A primary deletes them, but
 * not while writes are paused and not in one go, so a replica that takes over may have to finish the job. A primary
 * that loses slots to its own successor keeps their keys, since it is about to be a replica. It deletes them only if it
 * stays a primary for other slots.
 */
final class LostSlots {
    private static final long SWEEP_INTERVAL_MS = 100;

    private final ClusterContext context;
    private final SlotTable slots;
    private final MigratedSlots migrated;
    private final long loadedOffset;

    /** Slots that this node's primary has lost, but whose new owner may still turn out to be in this shard. */
    private final BitSet leaving = new BitSet();

    /** The leaving slots that have had no owner. Their keys are kept, as an administrator may be about to move them. */
    private final BitSet unassigned = new BitSet();

    private int[] lastImporting;
    private SlotSet lastOwned;
    private long lostAtMs;
    private long sweptAtMs;

    LostSlots(ClusterContext context) {
        this.context = context;
        this.slots = context.topology().slots();
        this.migrated = slots.migratedAway();
        this.loadedOffset = context.data().replicationOffset();
        this.lastOwned = owned();
        this.lastImporting = slots.importing().slots();
        int[] givenAway = migrated.all().minus(lastOwned).toArray();
        Arrays.stream(givenAway).forEach(migrated::markLoaded);
        warnOfStaleKeys(Arrays.stream(givenAway));
    }

    void observe() {
        SlotSet owned = owned();
        if (!owned.equals(lastOwned)) {
            Arrays.stream(lastOwned.minus(owned).toArray()).forEach(leaving::set);
            Arrays.stream(owned.minus(lastOwned).toArray()).forEach(migrated::remove);
            lastOwned = owned;
            lostAtMs = context.nowMs();
        }
        if (!leaving.isEmpty()) {
            settleLeaving(owned);
        }
        reviewStale();
        noteAbandonedImports(owned);
        // Not every primary tells its replicas which slots it imports, so a replica checks all migrated slots.
        boolean sweep = !context.myself().isPrimary() && context.elapsedMs(sweptAtMs) >= SWEEP_INTERVAL_MS;
        keepImportedKeys(sweep ? migrated.all().toArray() : lastImporting);
        sweptAtMs = sweep ? context.nowMs() : sweptAtMs;
        lastImporting = slots.importing().slots();
        if (context.topology().peers().isEmpty()) {
            // A node without peers, as after CLUSTER RESET, has no stale keys, because no other node can have newer
            // ones.
            migrated.clear();
        }
    }

    void onPromoted() {
        if (context.data().replicationOffset() != loadedOffset) {
            // The loaded data has been changed by a primary that did not say which slots it was importing. Its keys of
            // migrated slots may therefore belong to an import, and are kept.
            migrated.clearLoaded(SlotStates.ALL_SLOTS);
        }
        giveUpLeaving(this::isInAnotherShard);
        keepImportedKeys(migrated.all().toArray());
    }

    private void settleLeaving(SlotSet owned) {
        BitSet left = new BitSet();
        for (int slot = leaving.nextSetBit(0); slot >= 0; slot = leaving.nextSetBit(slot + 1)) {
            ClusterMember owner = slots.owner(slot);
            if (owner == null) {
                unassigned.set(slot);
            }
            if (owned.contains(slot) || (unassigned.get(slot) && !hasKeys(slot))) {
                leaving.clear(slot);
            } else if (owner != null && !unassigned.get(slot) && isInAnotherShard(owner)) {
                left.set(slot);
            }
        }
        giveUp(left);
        if (!leaving.isEmpty()
                && context.myself().isVoter()
                && context.elapsedMs(lostAtMs) > 2 * context.nodeTimeoutMs()) {
            // In durable mode a successor in this shard takes this node's other slots too, so the keys stay.
            giveUpLeaving(owner -> context.settings().syncReplicas() == 0 || isInAnotherShard(owner));
        }
    }

    private void giveUpLeaving(Predicate<ClusterMember> toOwner) {
        BitSet left = new BitSet();
        leaving.stream().forEach(slot -> {
            ClusterMember owner = slots.owner(slot);
            left.set(slot, owner != null && !context.topology().isMyself(owner) && toOwner.test(owner));
        });
        leaving.clear();
        giveUp(left);
    }

    private void giveUp(BitSet left) {
        left.stream().forEach(migrated::markStale);
        warnOfStaleKeys(left.stream());
        leaving.andNot(left);
        unassigned.and(leaving);
    }

    private void warnOfStaleKeys(IntStream givenAway) {
        BitSet stale = new BitSet();
        givenAway
                .filter(slot -> hasKeys(slot) && slots.importing().peer(slot) == null && moveOf(slot) == null)
                .forEach(stale::set);
        if (!stale.isEmpty() && context.myself().isPrimary()) {
            context.log()
                    .warning("Deleting the keys of slots " + SlotSet.copyOf(stale) + ", which have left this shard");
        }
    }

    /** Deletes stale keys, unless their slot is being imported again or an atomic move will delete them itself. */
    private void reviewStale() {
        BitSet stale = migrated.stale();
        stale.stream().forEach(slot -> {
            Move move = moveOf(slot);
            if (!hasKeys(slot)
                    || slots.importing().peer(slot) != null
                    || (move != null && move.stage() == Move.Stage.RECEIVING)) {
                migrated.clearStale(slot);
            } else if (move == null && context.myself().isPrimary()) {
                context.emit(new ClusterEffect.DropSlot(slot));
            }
        });
    }

    /**
     * Records abandoned imports as migrated, because a file that was saved during the import may still hold their keys.
     */
    private void noteAbandonedImports(SlotSet owned) {
        for (int slot : lastImporting) {
            if (slots.importing().peer(slot) == null && !owned.contains(slot) && !hasKeys(slot)) {
                migrated.add(slot);
            }
        }
    }

    /**
     * Stops listing a slot as migrated if it has new keys and no open import. Those keys were imported and may be the
     * only copy, and a restart would otherwise delete them as stale.
     */
    private void keepImportedKeys(int[] candidates) {
        for (int slot : candidates) {
            if (slots.importing().peer(slot) == null
                    && migrated.contains(slot)
                    && hasKeys(slot)
                    && !migrated.isStale(slot)
                    && moveOf(slot) == null) {
                migrated.remove(slot);
            }
        }
    }

    private @Nullable Move moveOf(int slot) {
        for (Move move : context.moveRecords().all()) {
            if (move.slots().contains(slot)) {
                return move;
            }
        }
        return null;
    }

    private boolean hasKeys(int slot) {
        return context.data().keyCount(slot) > 0;
    }

    private boolean isInAnotherShard(ClusterMember member) {
        return !member.shardId().equals(context.myself().shardId());
    }

    private SlotSet owned() {
        return context.topology().primaryOrSelf(context.myself()).slots();
    }
}
