package dev.redshank.cluster.slots;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Header;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.LocalRole;
import dev.redshank.cluster.core.Messenger;
import dev.redshank.cluster.core.Move;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.SlotTable;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.common.slots.SlotSet;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;

/** Settles who owns each slot, and who follows whom, from what peers claim. The higher config epoch wins. */
public final class SlotClaims {
    private final ClusterContext context;
    private final Topology topology;
    private final Messenger messenger;
    private final LocalRole role;
    private final RecentImports imports;

    public SlotClaims(ClusterContext context, Messenger messenger, LocalRole role, RecentImports imports) {
        this.imports = imports;
        this.context = context;
        this.topology = context.topology();
        this.messenger = messenger;
        this.role = role;
    }

    /** Applies the role and the slots in the header of a heartbeat. */
    public void onHeartbeat(ClusterMember sender, Header header) {
        if (!isOvertaken(sender, header)) {
            NodeId primaryId = header.primaryId();
            if (primaryId == null) {
                claim(sender, header.configEpoch(), header.slots(), true);
                resolveCollision(sender);
                reportLeftovers(sender);
            } else {
                onReplica(sender, primaryId, header);
            }
            leaveChain();
        }
        correct(sender, header);
    }

    /**
     * Whether the header is older than one already seen. Two links join each pair of nodes, so a packet from before a
     * failover can arrive after one from after it.
     */
    private boolean isOvertaken(ClusterMember sender, Header header) {
        if (header.currentEpoch() < sender.contact().currentEpoch) {
            return true;
        }
        ClusterMember primary = topology.primaryOrSelf(sender);
        boolean changesRole = sender.isPrimary() != (header.primaryId() == null);
        if (changesRole) {
            return header.configEpoch() < primary.configEpoch()
                    && header.slots().intersects(topology.slots().claimedBy(primary));
        }
        return sender.isPrimary() && header.configEpoch() < sender.configEpoch() && sender.slotCount() > 0;
    }

    private void onReplica(ClusterMember sender, NodeId primaryId, Header header) {
        ClusterMember primary = topology.find(primaryId);
        if (primary != null && sender.slots().intersects(header.slots())) {
            // The replaced primary has been heard before its successor. Give the successor the slots now, so that they
            // are never without an owner.
            onUpdate(new Body.Update(primaryId, header.configEpoch(), header.slots()));
        }
        if (primary != null && primary.isVoter() && !topology.isMyself(primary)) {
            // The new owner of the sender's other slots has not been heard yet. Until it is, clients go to the sender's
            // primary, which knows where to redirect them.
            for (int slot : sender.slots().toArray()) {
                topology.slots().assign(slot, primary);
                topology.slots().disown(slot);
            }
        }
        if (!primaryId.equals(sender.primaryId())
                || (primary != null && !primary.shardId().equals(sender.shardId()))) {
            topology.makeReplica(sender, primaryId);
        }
    }

    public void onUpdate(Body.Update update) {
        ClusterMember owner = topology.find(update.owner());
        if (owner == null || topology.isMyself(owner)) {
            return;
        }
        boolean news = update.configEpoch() > owner.configEpoch()
                || (update.configEpoch() == owner.configEpoch() && owner.isVoter() && owner.isFailed());
        if (news
                && (owner.isPrimary()
                        || update.configEpoch() > topology.primaryOrSelf(owner).configEpoch())) {
            topology.raiseCurrentEpoch(update.configEpoch());
            // Under a new epoch the update's slots are the complete list. The owner may have given up slots that are
            // known from an older epoch, so those must not be passed on under the new one.
            claim(owner, update.configEpoch(), update.slots(), update.configEpoch() > owner.configEpoch());
        }
    }

    private void claim(ClusterMember claimant, long epoch, SlotSet claimed, boolean isComplete) {
        ClusterMember formerPrimary = topology.primaryOf(claimant);
        topology.makePrimary(claimant);
        claimant.setConfigEpoch(Math.max(epoch, claimant.configEpoch()));
        SlotTable slots = topology.slots();
        if (claimed.equals(claimant.slots()) && claimed.equals(slots.claimedBy(claimant))) {
            return;
        }
        ClusterMember myPrimary = topology.primaryOrSelf(context.myself());
        SlotSet ours = myPrimary.slots();
        for (int slot : claimed.minus(slots.claimedBy(claimant)).toArray()) {
            if (wins(claimant, epoch, slot)) {
                slots.assign(slot, claimant);
            }
        }
        if (isComplete) {
            Arrays.stream(claimant.slots().minus(claimed).toArray()).forEach(slots::disown);
        }
        if (formerPrimary != null && formerPrimary.slotCount() == 0 && !claimed.isEmpty()) {
            slots.redirectMoves(formerPrimary, claimant);
        }
        if (claimant.equals(myPrimary)) {
            Arrays.stream(myPrimary.slots().minus(ours).toArray())
                    .forEach(slot -> slots.importing().set(slot, null));
        }
        SlotSet lost = ours.minus(myPrimary.slots());
        if (!lost.isEmpty()) {
            boolean failover =
                    myPrimary.equals(formerPrimary) || claimant.shardId().equals(myPrimary.shardId());
            onSlotsLost(lost, claimant, failover);
        }
    }

    private boolean wins(ClusterMember claimant, long epoch, int slot) {
        SlotTable slots = topology.slots();
        ClusterMember owner = slots.owner(slot);
        if (owner == null || owner.equals(claimant)) {
            return true;
        }
        // While an atomic move is handed over, its slots go only from source to target, whichever has the higher epoch.
        Move move = context.moveRecords().handingOver(slot);
        if (move != null && epoch >= move.epoch() && goesBetween(move, owner, claimant)) {
            return true;
        }
        if (move != null && goesBetween(move, claimant, owner) && !isDeposed()) {
            return false;
        }
        boolean handedOver = topology.isMyself(owner)
                && claimant.equals(slots.migrating().peer(slot))
                && context.data().keyCount(slot) == 0;
        return handedOver
                || slots.isDisowned(slot)
                || (owner.configEpoch() < epoch && !imports.isOutdatedClaim(slot, claimant));
    }

    /** A primary that has been replaced in durable mode has old move records: its successor may have moved the slots on. */
    private boolean isDeposed() {
        ClusterMember myself = context.myself();
        return context.settings().syncReplicas() > 0
                && myself.isPrimary()
                && topology.membersOf(myself.shardId()).stream()
                        .anyMatch(member -> member.isVoter() && member.configEpoch() > myself.configEpoch());
    }

    private static boolean goesBetween(Move move, ClusterMember from, ClusterMember to) {
        return from.shardId().equals(move.sourceShard()) && to.shardId().equals(move.targetShard());
    }

    private void onSlotsLost(SlotSet lost, ClusterMember winner, boolean failover) {
        ClusterMember myself = context.myself();
        if (!failover) {
            Arrays.stream(lost.toArray())
                    .forEach(slot -> topology.slots().migrating().set(slot, null));
        }
        boolean emptied =
                topology.slots().claimedBy(topology.primaryOrSelf(myself)).isEmpty();
        // A primary that was away may hear of its successor first, and then lose its last slot to another shard. It
        // must follow the successor, not that slot's owner.
        Optional<ClusterMember> successor = topology.membersOf(myself.shardId()).stream()
                .filter(member -> member.isVoter() && !member.equals(topology.primaryOrSelf(myself)))
                .findFirst();
        if (emptied && !failover && successor.isPresent()) {
            role.follow(successor.get(), true);
        } else if (emptied && (failover || context.settings().allowReplicaMigration())) {
            role.follow(winner, failover);
        }
    }

    /** Tells a promoted replica of slots that its primary gained just before it died, which it may not know of. */
    private void reportLeftovers(ClusterMember successor) {
        for (ClusterMember peer : topology.failedVoters()) {
            if (peer.shardId().equals(successor.shardId()) && !peer.equals(successor)) {
                sendUpdate(successor, peer);
            }
        }
    }

    private void sendUpdate(ClusterMember receiver, ClusterMember owner) {
        messenger.send(
                receiver,
                new Body.Update(
                        owner.id(), owner.configEpoch(), topology.slots().claimedBy(owner)));
    }

    /** Follows the primary's primary, if it has one, because a replica of a replica takes no part in failovers. */
    private void leaveChain() {
        ClusterMember primary = context.myPrimary();
        ClusterMember above = primary == null ? null : topology.primaryOf(primary);
        if (above != null && above.isPrimary()) {
            role.follow(above, above.shardId().equals(context.myself().shardId()));
        }
    }

    /**
     * Sends UPDATE to a sender whose slots have an owner with a newer epoch. Returns whether there is such an owner.
     */
    public boolean correct(ClusterMember sender, Header header) {
        SlotTable slots = topology.slots();
        ClusterMember primary = topology.primaryOrSelf(sender);
        if (header.configEpoch() >= primary.configEpoch() && header.slots().equals(primary.slots())) {
            return false;
        }
        Set<ClusterMember> newer = new LinkedHashSet<>();
        for (int slot : header.slots().toArray()) {
            ClusterMember owner = slots.owner(slot);
            if (owner != null && owner.configEpoch() > header.configEpoch() && !slots.isDisowned(slot)) {
                newer.add(owner);
            }
        }
        for (ClusterMember owner : newer) {
            if (!owner.equals(sender)) {
                sendUpdate(sender, owner);
            }
        }
        return !newer.isEmpty();
    }

    /**
     * Epochs taken without a vote can coincide, and then neither claim beats the other. Of two such primaries the one
     * with the smaller id takes a new epoch, so all epochs end up distinct.
     */
    private void resolveCollision(ClusterMember sender) {
        ClusterMember myself = context.myself();
        if (myself.isPrimary()
                && sender.configEpoch() == myself.configEpoch()
                && myself.id().compareTo(sender.id()) < 0) {
            myself.setConfigEpoch(topology.nextEpoch());
            context.log().verbose("Config epoch collides with " + sender + "; moving to " + myself.configEpoch());
            context.announce();
        }
    }
}
