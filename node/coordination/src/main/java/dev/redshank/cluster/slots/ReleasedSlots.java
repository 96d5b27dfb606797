package dev.redshank.cluster.slots;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Header;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.Messenger;
import dev.redshank.cluster.membership.Heartbeats;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.SlotTable;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.common.slots.SlotSet;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;

/**
 * Finishes a key-by-key move whose SETSLOT NODE reached only the source, so that the two do not redirect to each other.
 * The target may not take the slot just because the source has stopped claiming it: a third node may own it, and would
 * delete its keys if the target claimed it under a higher epoch. So a Redshank source tells the target, with an UPDATE
 * that names the receiver itself. With other software as the source, the target first asks every primary.
 */
public final class ReleasedSlots {
    private final ClusterContext context;
    private final Topology topology;
    private final SlotTable slots;
    private final Messenger messenger;
    private final Heartbeats heartbeats;
    private final SlotAdmin admin;
    private final OpenSlotTracker openSlots;
    private final BooleanSupplier isRecovering;

    /** For each slot that other software has released, the time after which every primary must have been pinged. */
    private final Map<Integer, Long> askAfterMs = new HashMap<>();

    private final Map<ClusterMember, Long> answeredPingAtMs = new HashMap<>();
    private SlotSet lastOwned;

    public ReleasedSlots(
            ClusterContext context,
            Messenger messenger,
            Heartbeats heartbeats,
            SlotAdmin admin,
            OpenSlotTracker openSlots,
            BooleanSupplier isRecovering) {
        this.context = context;
        this.topology = context.topology();
        this.slots = topology.slots();
        this.messenger = messenger;
        this.heartbeats = heartbeats;
        this.admin = admin;
        this.openSlots = openSlots;
        this.isRecovering = isRecovering;
        this.lastOwned = context.myself().slots();
    }

    public void tick() {
        pingNewOwners();
        noteReleased();
        if (askAfterMs.isEmpty()) {
            answeredPingAtMs.clear();
        } else if (mayClaim()) {
            claimUnopposed();
        }
    }

    /** Call this after the pong's claims are applied, and before the failure detector clears the time of its ping. */
    public void onPong(ClusterMember peer) {
        if (!askAfterMs.isEmpty()) {
            answeredPingAtMs.merge(peer, peer.contact().pingSentAtMs, Math::max);
        }
        tellOfUnclaimed(peer);
    }

    /** On the target, takes the importing slots that an UPDATE from their source assigns to this node. */
    public void onUpdate(ClusterMember sender, Header header, Body.Update update) {
        ClusterMember myself = context.myself();
        boolean current = header.primaryId() == null
                ? header.configEpoch() >= sender.configEpoch()
                : myself.id().equals(header.primaryId());
        if (!update.owner().equals(myself.id()) || !current || !mayClaim()) {
            return;
        }
        for (int slot : update.slots().minus(header.slots()).toArray()) {
            ClusterMember owner = slots.owner(slot);
            if (sender.equals(slots.importing().peer(slot))
                    && (owner == null || owner.shardId().equals(sender.shardId()))) {
                claim(slot, sender);
            }
        }
    }

    /**
     * Pings the new owners of this node's former slots. Their pongs show whether they know that the slots are theirs.
     */
    private void pingNewOwners() {
        SlotSet owned = context.myself().slots();
        if (!owned.equals(lastOwned)) {
            Arrays.stream(lastOwned.minus(owned).toArray())
                    .mapToObj(slots::owner)
                    .filter(Objects::nonNull)
                    .distinct()
                    .forEach(heartbeats::ping);
            lastOwned = owned;
        }
    }

    /**
     * On the source, tells a target of the slots that it was given and does not claim. If that was the source's last
     * slot, the source is now the target's replica.
     */
    private void tellOfUnclaimed(ClusterMember peer) {
        ClusterMember myself = context.myself();
        if (!peer.contact().isRedshank || peer.isFailed()) {
            return;
        }
        BitSet unclaimed = new BitSet();
        for (int slot : slots.disownedSlots()) {
            ClusterMember owner = slots.owner(slot);
            boolean migrated = myself.isPrimary() ? slots.migratedAway().contains(slot) : myself.isReplicaOf(peer);
            if (migrated && owner != null && openSlots.primaryFor(owner).equals(peer)) {
                unclaimed.set(slot);
            }
        }
        if (!unclaimed.isEmpty()) {
            messenger.send(peer, new Body.Update(peer.id(), peer.configEpoch(), SlotSet.copyOf(unclaimed)));
        }
    }

    private void noteReleased() {
        askAfterMs.keySet().removeIf(slot -> !isReleased(slot));
        for (int slot : slots.importing().slots()) {
            if (isReleased(slot)) {
                // If two nodes are importing the slot, the one with the keys should get it, so one without keys waits.
                long delayMs = context.data().keyCount(slot) > 0 ? 0 : context.nodeTimeoutMs();
                askAfterMs.putIfAbsent(slot, context.nowMs() + delayMs);
            }
        }
    }

    private boolean isReleased(int slot) {
        ClusterMember source = slots.importing().peer(slot);
        ClusterMember owner = slots.owner(slot);
        return context.myself().isPrimary()
                && source != null
                && !source.contact().isRedshank
                && (owner == null || (owner.equals(source) && slots.isDisowned(slot)));
    }

    private void claimUnopposed() {
        List<ClusterMember> primaries = topology.peers().stream()
                .filter(peer -> peer.isPrimary() && openSlots.primaryFor(peer).equals(peer))
                .toList();
        long allAskedAtMs = primaries.stream()
                .mapToLong(peer -> answeredPingAtMs.getOrDefault(peer, Contact.NEVER))
                .min()
                .orElse(context.nowMs());
        askAfterMs.forEach((slot, afterMs) -> {
            if (allAskedAtMs > afterMs) {
                claim(slot, Objects.requireNonNull(slots.importing().peer(slot)));
            }
        });
        if (askAfterMs.values().stream().anyMatch(afterMs -> allAskedAtMs <= afterMs && afterMs < context.nowMs())) {
            primaries.stream()
                    .filter(peer -> peer.contact().pingSentAtMs == Contact.NEVER)
                    .forEach(heartbeats::ping);
        }
    }

    /**
     * A claim takes a new epoch, which would give a primary that is being replaced all its slots back. So only a
     * primary that is sure of its role may claim.
     */
    private boolean mayClaim() {
        return context.myself().isPrimary()
                && context.isWritable()
                && topology.reachesQuorum()
                && !isRecovering.getAsBoolean();
    }

    private void claim(int slot, ClusterMember source) {
        context.log().notice("Taking slot " + slot + ", which its source " + source + " has given up");
        admin.assign(slot, context.myself().id().text());
    }
}
