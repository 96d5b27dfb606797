package dev.redshank.cluster.migration;

import static dev.redshank.cluster.core.RefusedException.refuseIf;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Header;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.Move;
import dev.redshank.cluster.core.MoveRecords;
import dev.redshank.cluster.core.RefusedException;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.Topology;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The target's side of atomic moves. It keeps a complete copy until the source shard has said what it decided. */
public final class MoveTarget {
    /** The members of the source shard that have acknowledged that the slots are taken, and their highest epoch. */
    private static final class SourceAcks {
        final Set<NodeId> members = new HashSet<>();
        long highestEpoch;
        boolean raisedEpochPastFailed;
    }

    private final ClusterContext context;
    private final Topology topology;
    private final MoveRecords moveRecords;
    private final MovePeers peers;
    private final ReplicaAcks replicaAcks;
    private final MoveJobs jobs;
    private final Map<NodeId, SourceAcks> acksByMove = new HashMap<>();

    MoveTarget(ClusterContext context, MovePeers peers, ReplicaAcks replicaAcks, MoveJobs jobs) {
        this.context = context;
        this.topology = context.topology();
        this.moveRecords = context.moveRecords();
        this.peers = peers;
        this.replicaAcks = replicaAcks;
        this.jobs = jobs;
    }

    /** Starts an import. Returns null if this node cannot yet, and throws if it cannot at all. */
    public @Nullable MoveJob begin(Move move, NodeId sourceId, NodeId targetId) {
        ClusterMember myself = context.myself();
        refuseIf(!myself.id().equals(targetId), "Another node answers at the target's address");
        MoveValidator.checkNode(topology);
        jobs.checkRoomFor(1);
        ClusterMember source = topology.find(sourceId);
        boolean agreed = source != null
                && move.ownedBy(source).equals(move.slots())
                && source.shardId().equals(move.sourceShard())
                && myself.shardId().equals(move.targetShard());
        if (!agreed
                || moveRecords.covers(move.slots())
                || moveRecords.find(move.id()) != null
                || !context.isWritable()) {
            return null;
        }
        peers.checkCapable(myself.shardId());
        for (int slot : move.slots().toArray()) {
            if (topology.slots().migratedAway().isStale(slot)) {
                return null;
            }
            if (context.data().keyCount(slot) > 0) {
                throw new RefusedException("The target already holds keys of slot " + slot);
            }
        }
        MoveJob job = new MoveJob(context, move.at(Move.Stage.RECEIVING, 0), sourceId, targetId);
        jobs.add(job);
        moveRecords.record(job.move());
        return job;
    }

    /** Notes that every key has arrived once. Only changes follow. */
    public void onCopied(MoveJob job) {
        if (job.state() == MoveJob.State.RECEIVING_SNAPSHOT) {
            job.enter(MoveJob.State.WAITING_FOR_PAUSED);
        }
    }

    /** Notes that the source has paused, and that its last change has arrived. */
    public void onComplete(MoveJob job) {
        if (job.state() == MoveJob.State.WAITING_FOR_PAUSED) {
            job.enter(MoveJob.State.FAILOVER_REQUESTED);
        }
    }

    /** Fails the job because no more keys will arrive, unless the copy is already complete. */
    public void onBroken(MoveJob job, String why) {
        Move move = moveRecords.find(job.move().id());
        if (!job.isOver() && (move == null || move.stage() != Move.Stage.COMPLETE)) {
            jobs.fail(job, why);
        }
    }

    /** Abandons the imports, because a command has deleted every key of this primary. */
    public void onFlushed() {
        for (Move move : moveRecords.all()) {
            if (!move.isExport() && move.ownedBy(context.myself()).isEmpty()) {
                abandon(move, "Data was flushed");
            }
        }
    }

    void advance(MoveJob job) {
        if (!context.myself().isPrimary()) {
            jobs.fail(job, "This node is no longer a primary");
        } else if (topology.find(job.source()) == null
                || moveRecords.find(job.move().id()) == null) {
            jobs.fail(job, "The source was forgotten, or this node's data was replaced");
        }
    }

    /** Advances an import's record on a primary, which may have inherited it from its predecessor. */
    void advance(Move move) {
        if (!context.isWritable()) {
            return;
        }
        if (move.stage() == Move.Stage.RECEIVING) {
            receive(move, jobs.find(move.id()));
        } else if (!move.ownedBy(context.myself()).isEmpty()) {
            secure(move);
        } else if (claimable(move).isEmpty()) {
            abandon(move, "The slots have gone to another node");
        } else if (peers.peersIn(move.sourceShard()).isEmpty()) {
            take(move);
        } else if (replicaAcks.allHold(move)) {
            peers.repeatToAll(move.sourceShard(), Body.Handoff.Kind.READY, move);
        }
    }

    private void receive(Move move, @Nullable MoveJob job) {
        if (job == null) {
            if (moveRecords.dropKeys(move.slots())) {
                moveRecords.erase(move);
            }
        } else if (job.state() != MoveJob.State.RECEIVING_SNAPSHOT && move.epoch() == 0) {
            moveRecords.record(move.at(Move.Stage.RECEIVING, topology.nextEpoch()));
        } else if (job.state() == MoveJob.State.FAILOVER_REQUESTED) {
            moveRecords.record(move.at(Move.Stage.COMPLETE, move.epoch()));
        } else if (move.epoch() > 0 && replicaAcks.allHold(move)) {
            peers.repeatToAll(move.sourceShard(), Body.Handoff.Kind.CAUGHT_UP, move);
        }
    }

    /**
     * Finishes a move whose slots this node has taken. The record makes this shard's claim beat the source's, so it
     * stays until no epoch of the source shard can take the slots back.
     */
    private void secure(Move move) {
        ClusterMember myself = context.myself();
        MoveJob job = jobs.find(move.id());
        if (job != null) {
            jobs.end(job, MoveJob.State.SUCCESS, "");
        }
        peers.repeatToAll(move.sourceShard(), Body.Handoff.Kind.TAKEN, move);
        if (!replicaAcks.allHold(move, view -> view.intersects(move.slots()))) {
            return;
        }
        raiseEpoch(move);
        SourceAcks acks = acksByMove.computeIfAbsent(move.id(), _ -> new SourceAcks());
        List<ClusterMember> sources = peers.peersIn(move.sourceShard());
        List<ClusterMember> silent = sources.stream()
                .filter(member -> !acks.members.contains(member.id()))
                .toList();
        boolean restHaveFailed = silent.stream().allMatch(ClusterMember::isFailed);
        long toBeat = sources.stream().mapToLong(ClusterMember::configEpoch).reduce(acks.highestEpoch, Math::max);
        // A failed member of the source shard may have won an election that only the voters know of, so this node takes
        // one more epoch to get past it.
        boolean mustPassFailed = restHaveFailed && !silent.isEmpty() && !acks.raisedEpochPastFailed;
        if (myself.configEpoch() <= toBeat || mustPassFailed) {
            acks.raisedEpochPastFailed |= mustPassFailed;
            moveRecords.record(move.at(Move.Stage.COMPLETE, topology.nextEpoch()));
        } else if (restHaveFailed) {
            moveRecords.erase(move);
        }
    }

    /**
     * The slots of the move that are the source's, have no owner, or are left with an earlier primary of this shard.
     */
    private List<Integer> claimable(Move move) {
        return Arrays.stream(move.slots().toArray())
                .filter(slot -> {
                    ClusterMember owner = topology.slots().owner(slot);
                    return owner == null
                            || owner.shardId().equals(move.sourceShard())
                            || (owner.shardId().equals(move.targetShard())
                                    && owner.configEpoch() < context.myself().configEpoch());
                })
                .boxed()
                .toList();
    }

    /** Claims the granted slots. Call it on a primary whose record is complete. */
    void take(Move move) {
        if (move.ownedBy(context.myself()).isEmpty()) {
            claimable(move).forEach(slot -> topology.slots().assign(slot, context.myself()));
            raiseEpoch(move);
        }
        context.announce();
    }

    /**
     * Takes the record's epoch. Every possible successor has seen that epoch, so it cannot undo an election in this
     * shard.
     */
    private void raiseEpoch(Move move) {
        if (move.epoch() > context.myself().configEpoch()) {
            topology.raiseCurrentEpoch(move.epoch());
            context.myself().setConfigEpoch(move.epoch());
            context.announce();
        }
    }

    void onAbort(ClusterMember sender, Move move, int slot) {
        if (context.isWritable() && sender.equals(topology.slots().owner(slot))) {
            abandon(move, "The source gave up. CLUSTER GETSLOTMIGRATIONS there has the cause");
        }
    }

    void onTakenAck(ClusterMember sender, Header header, Move move) {
        if (!header.slots().intersects(move.slots())) {
            SourceAcks acks = acksByMove.computeIfAbsent(move.id(), _ -> new SourceAcks());
            acks.members.add(sender.id());
            acks.highestEpoch = Math.max(acks.highestEpoch, header.configEpoch());
        }
    }

    private void abandon(Move move, String why) {
        moveRecords.record(move.at(Move.Stage.RECEIVING, move.epoch()));
        MoveJob job = jobs.find(move.id());
        if (job != null) {
            jobs.fail(job, why);
        }
    }

    void tick() {
        acksByMove.keySet().removeIf(id -> moveRecords.find(id) == null);
    }
}
