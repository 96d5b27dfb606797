package dev.redshank.cluster.migration;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Header;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.LocalRole;
import dev.redshank.cluster.core.Messenger;
import dev.redshank.cluster.core.Move;
import dev.redshank.cluster.core.MoveRecords;
import dev.redshank.cluster.core.RefusedException;
import dev.redshank.cluster.durability.Leadership;
import dev.redshank.cluster.failover.FailoverElection;
import dev.redshank.cluster.failover.RestartGuard;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.common.slots.SlotSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides atomic slot migrations. The keys travel elsewhere: whoever runs the protocol copies them for each export in
 * {@link MoveJobs#running}, and reports to {@link #source} and {@link #target}. docs/migration.md has the argument.
 */
public final class Moves {
    private final ClusterContext context;
    private final Topology topology;
    private final LocalRole role;
    private final RestartGuard restartGuard;
    private final FailoverElection election;
    private final Leadership leadership;
    private final MovePeers peers;
    private final ReplicaAcks replicaAcks;
    private final MoveJobs jobs;
    private final MoveSource source;
    private final MoveTarget target;

    public Moves(
            ClusterContext context,
            Messenger messenger,
            LocalRole role,
            RestartGuard restartGuard,
            FailoverElection election,
            Leadership leadership) {
        this.leadership = leadership;
        this.context = context;
        this.topology = context.topology();
        this.role = role;
        this.restartGuard = restartGuard;
        this.election = election;
        this.peers = new MovePeers(context, messenger);
        this.replicaAcks = new ReplicaAcks(context, peers);
        this.jobs = new MoveJobs(context);
        this.source = new MoveSource(context, peers, replicaAcks, jobs);
        this.target = new MoveTarget(context, peers, replicaAcks, jobs);
    }

    public MoveSource source() {
        return source;
    }

    public MoveTarget target() {
        return target;
    }

    public MoveJobs jobs() {
        return jobs;
    }

    public MoveRecords records() {
        return context.moveRecords();
    }

    /** How long a hand-over can take if it has to wait for a failover. */
    public long maxHandOverMs() {
        return context.nodeTimeoutMs();
    }

    public void setCapable(ClusterMember peer, boolean capable) {
        peers.setCapable(peer, capable);
    }

    /** Throws if this is a primary and one of the slots is part of an atomic move. */
    public void checkUntouched(SlotSet slots) {
        Stream.concat(records().all().stream(), jobs.running().stream().map(MoveJob::move))
                .forEach(move -> RefusedException.refuseIf(
                        move.slots().intersects(slots) && context.myself().isPrimary(),
                        move.isExport() ? "Slot export in progress." : "Slot import in progress."));
    }

    public void tick() {
        peers.tick();
        replicaAcks.tick();
        source.tick();
        target.tick();
        rejoinShard();
    }

    public void advance() {
        for (MoveJob job : jobs.running()) {
            if (job.move().isExport()) {
                source.advance(job);
            } else {
                target.advance(job);
            }
        }
        if (records().all().isEmpty()) {
            return;
        }
        ClusterMember primary = context.myPrimary();
        if (isInCharge()) {
            records().all().forEach(this::advance);
        } else if (primary != null && replacesSlotlessPrimary(primary)) {
            records().all().stream()
                    .filter(this::isCompleteHere)
                    .forEach(move -> peers.repeatToAll(move.sourceShard(), Body.Handoff.Kind.READY, move));
        } else if (primary != null && role.advertisedOffset() > 0 && !election.isCampaigning()) {
            replicaAcks.acknowledge(primary);
        }
    }

    private void advance(Move move) {
        if (!move.homeShard().equals(context.myself().shardId())) {
            // The record came with another shard's data, or from before a CLUSTER RESET, so its move is not this
            // shard's.
            SlotSet unusable = move.stage() == Move.Stage.RECEIVING
                    ? move.slots()
                    : move.slots().minus(context.myself().slots());
            if (context.isWritable() && records().dropKeys(unusable)) {
                records().erase(move);
            }
        } else if (move.isExport()) {
            source.advance(move);
        } else {
            target.advance(move);
        }
    }

    public void onMessage(ClusterMember sender, Header header, Body.Handoff message) {
        Move move = records().find(message.move());
        Move complete = move != null && isCompleteHere(move) ? move : null;
        switch (message.kind()) {
            case RECORD_ACK -> replicaAcks.onAck(sender, header, message);
            case CAUGHT_UP -> source.onCaughtUp(sender, message);
            case READY -> {
                if (isInCharge()) {
                    source.onReady(sender, message);
                }
            }
            case GRANT -> onGrant(sender, message, complete);
            case DECLINED -> source.onDeclined(sender, message);
            case ABORT -> {
                if (complete != null && isInCharge()) {
                    target.onAbort(sender, complete, message.slot());
                }
            }
            case TAKEN -> peers.answer(sender, Body.Handoff.Kind.TAKEN_ACK, message);
            case TAKEN_ACK -> {
                if (complete != null) {
                    target.onTakenAck(sender, header, complete);
                }
            }
        }
    }

    private void onGrant(ClusterMember sender, Body.Handoff grant, @Nullable Move move) {
        if (mayBeBehind()) {
            return;
        }
        ClusterMember primary = context.myPrimary();
        if (move == null) {
            if (!peers.owns(context.myself().shardId(), grant.slot())) {
                peers.answer(sender, Body.Handoff.Kind.DECLINED, grant);
            }
        } else if (primary != null && replacesSlotlessPrimary(primary)) {
            context.log().notice("Taking the place of " + primary + ", which failed as it got its first slots");
            role.replace(primary, topology.nextEpoch());
            target.take(move);
        } else if (isInCharge() && (context.myself().isVoter() || otherSlotOwnerInShard() == null)) {
            target.take(move);
        }
    }

    private boolean isCompleteHere(Move move) {
        return move.stage() == Move.Stage.COMPLETE
                && move.targetShard().equals(context.myself().shardId());
    }

    /**
     * Whether this node may decide moves. A restarted primary may not until it knows that its data is the shard's
     * latest.
     */
    private boolean isInCharge() {
        return context.myself().isPrimary() && !mayBeBehind();
    }

    private boolean mayBeBehind() {
        return restartGuard.isHolding() || leadership.isWaitingToLead();
    }

    /**
     * Whether this replica takes over a complete import from its failed primary. No election replaces a primary without
     * slots, so the replica with data and the smallest id does.
     */
    private boolean replacesSlotlessPrimary(ClusterMember primary) {
        return primary.isFailed()
                && primary.slotCount() == 0
                && role.advertisedOffset() > 0
                && otherSlotOwnerInShard() == null
                && peers.livePeersIn(context.myself().shardId()).stream()
                        .noneMatch(peer -> peer.contact().replicationOffset > 0
                                && peer.id().compareTo(context.myself().id()) < 0);
    }

    /**
     * Follows a member that has replaced this shard's slotless primary. Nobody loses a slot to that member, so its
     * claims alone would make nobody follow it.
     */
    private void rejoinShard() {
        ClusterMember primary = topology.primaryOrSelf(context.myself());
        ClusterMember promoted = primary.isPrimary() && primary.slotCount() == 0 ? otherSlotOwnerInShard() : null;
        if (promoted != null && !promoted.isFailed() && peers.isCapable(promoted)) {
            role.follow(promoted, !context.myself().isPrimary());
        }
    }

    private @Nullable ClusterMember otherSlotOwnerInShard() {
        return peers.peersIn(context.myself().shardId()).stream()
                .filter(ClusterMember::isVoter)
                .findAny()
                .orElse(null);
    }
}
