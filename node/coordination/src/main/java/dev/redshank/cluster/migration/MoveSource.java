package dev.redshank.cluster.migration;

import static dev.redshank.cluster.core.RefusedException.refuseIf;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.Move;
import dev.redshank.cluster.core.MoveRecords;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.common.slots.SlotSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The source's side of atomic moves. It alone decides whether a move happens, by recording {@code GIVEN}. */
public final class MoveSource {
    /** How long the replicas of both shards may take to catch up, and an earlier move to be tidied up. */
    private static final long MAX_WAIT_MS = 60_000;

    private static final long MAX_PAUSE_MS = 5000;

    /** One group of slots in CLUSTER MIGRATESLOTS. The target is the client's text, not yet checked. */
    public record Request(SlotSet slots, String target) {}

    private record Refusal(NodeId move, NodeId member) {}

    private final ClusterContext context;
    private final MoveRecords moveRecords;
    private final MovePeers peers;
    private final ReplicaAcks replicaAcks;
    private final MoveJobs jobs;
    private final Map<Refusal, Long> declinedAtMs = new HashMap<>();

    MoveSource(ClusterContext context, MovePeers peers, ReplicaAcks replicaAcks, MoveJobs jobs) {
        this.context = context;
        this.moveRecords = context.moveRecords();
        this.peers = peers;
        this.replicaAcks = replicaAcks;
        this.jobs = jobs;
    }

    /** Starts all of the moves, whose slots must not overlap, or throws and starts none. */
    public void start(List<Request> requests) {
        ClusterMember myself = context.myself();
        MoveValidator.checkNode(context.topology());
        for (Request request : requests) {
            MoveValidator.checkSlots(context.topology(), request.slots, jobs.running());
            peers.checkCapable(
                    MoveValidator.target(context.topology(), request.target).shardId());
        }
        peers.checkCapable(myself.shardId());
        jobs.checkRoomFor(requests.size());
        for (Request request : requests) {
            ClusterMember target = MoveValidator.target(context.topology(), request.target);
            NodeId id = NodeId.random(context.random());
            Move move = new Move(id, Move.Stage.SENDING, request.slots, myself.shardId(), target.shardId(), 0);
            jobs.add(new MoveJob(context, move, myself.id(), target.id()));
        }
    }

    /** Cancels every export whose hand-over is not yet decided. */
    public void cancel() {
        List<MoveJob> exports =
                jobs.running().stream().filter(job -> job.move().isExport()).toList();
        refuseIf(exports.isEmpty(), "No migrations ongoing");
        refuseIf(
                exports.stream().allMatch(this::isDecided),
                "The slots are being handed over; it is too late to cancel");
        exports.stream().filter(job -> !isDecided(job)).forEach(job -> jobs.end(job, MoveJob.State.CANCELLED, ""));
    }

    /** Notes that every key has been queued for the target, and that each later change will be. */
    public void onCopied(MoveJob job) {
        if (job.state() == MoveJob.State.SNAPSHOTTING) {
            job.enter(MoveJob.State.REPLICATING);
        }
    }

    /** Fails the job because its keys cannot be sent, unless the hand-over is decided and so all have arrived. */
    public void onBroken(MoveJob job, String why) {
        if (!job.isOver() && !isDecided(job)) {
            jobs.fail(job, why);
        }
    }

    private boolean isDecided(MoveJob job) {
        Move move = moveRecords.find(job.move().id());
        return move != null && move.stage() == Move.Stage.GIVEN;
    }

    void advance(MoveJob job) {
        if (isDecided(job) && peers.owns(job.move().targetShard(), job.move().firstSlot())) {
            jobs.end(job, MoveJob.State.SUCCESS, "");
            return;
        }
        String obstacle = obstacle(job);
        if (obstacle == null) {
            if (context.isWritable()) {
                proceed(job);
            }
        } else if (!context.myself().isPrimary() || job.state() == MoveJob.State.FAILOVER_GRANTED || !isDecided(job)) {
            jobs.fail(job, obstacle);
        } else if (context.isWritable()) {
            // The decision can be undone, because no GRANT has been sent. A successor that misses the erasure also
            // misses every later write, so it can safely finish the move.
            moveRecords.erase(job.move());
            jobs.fail(job, obstacle);
        }
    }

    private @Nullable String obstacle(MoveJob job) {
        if (!context.myself().isPrimary()) {
            return "This node is no longer a primary";
        }
        if (!job.move().slots().minus(context.myself().slots()).isEmpty()) {
            return "Slots are no longer served by this node";
        }
        if (job.state() == MoveJob.State.FAILOVER_GRANTED) {
            return null;
        }
        ClusterMember target = context.topology().find(job.target());
        if (target == null || !target.isPrimary() || target.isFailed()) {
            return "The target has failed, been forgotten, or is no longer a primary";
        }
        long waitedMs = context.elapsedMs(job.changedAtMs());
        return switch (job.state()) {
            case WAITING -> waitedMs > MAX_WAIT_MS ? "An earlier migration of these slots is still open" : null;
            // A node that has only just been met may not have told its shard yet.
            case SNAPSHOTTING ->
                target.shardId().equals(job.move().targetShard())
                        ? null
                        : "The target has turned out to be in another shard; try again";
            case REPLICATING -> waitedMs > MAX_WAIT_MS ? "The replicas or disks of both shards did not catch up" : null;
            case FAILOVER_PAUSED -> waitedMs > MAX_PAUSE_MS ? "Timed out with writes paused for the hand-over" : null;
            default -> null;
        };
    }

    private void proceed(MoveJob job) {
        Move move = moveRecords.find(job.move().id());
        if (job.state() == MoveJob.State.WAITING
                && !moveRecords.covers(job.move().slots())) {
            job.enter(MoveJob.State.SNAPSHOTTING);
        } else if (job.state() == MoveJob.State.REPLICATING) {
            if (move == null) {
                moveRecords.record(job.move());
            } else if (job.targetKeepsUp
                    && replicaAcks.allHold(move)
                    && !context.settings().holdsMovesBeforePause()) {
                job.enter(MoveJob.State.FAILOVER_PAUSED);
            }
        } else if (job.state() == MoveJob.State.FAILOVER_PAUSED && job.readyEpoch > 0 && !isDecided(job)) {
            moveRecords.record(job.move().at(Move.Stage.GIVEN, job.readyEpoch));
        }
    }

    /** Advances an export's record on a primary, which may have inherited it from its predecessor. */
    void advance(Move move) {
        MoveJob job = jobs.find(move.id());
        if (move.stage() == Move.Stage.SENDING) {
            if (job == null && context.isWritable()) {
                moveRecords.erase(move);
            }
        } else if (move.ownedBy(context.myself()).isEmpty()) {
            // The keys are deleted only when every replica knows that the slots have left. Otherwise a replica would
            // tell its readers that the keys do not exist, instead of redirecting them.
            if (replicaAcks.allHold(move, view -> !view.intersects(move.slots()))) {
                close(move);
            }
        } else if (hasTargetLost(move)) {
            if (close(move) && job != null) {
                jobs.fail(job, "The target lost the keys before it took the slots, so they stay here");
            }
        } else if (replicaAcks.allHold(move)) {
            if (job != null && job.state() != MoveJob.State.FAILOVER_GRANTED) {
                job.enter(MoveJob.State.FAILOVER_GRANTED);
            }
            peers.repeatToAll(move.targetShard(), Body.Handoff.Kind.GRANT, move);
        }
    }

    private boolean close(Move move) {
        boolean closes = context.isWritable()
                && moveRecords.dropKeys(move.slots().minus(context.myself().slots()));
        if (closes) {
            moveRecords.erase(move);
        }
        return closes;
    }

    /**
     * Whether no member of the target shard can still take the slots. A failed member is waited for only while the
     * shard has no live primary.
     */
    private boolean hasTargetLost(Move move) {
        boolean hasLivePrimary = peers.livePeersIn(move.targetShard()).stream().anyMatch(ClusterMember::isPrimary);
        return peers.peersIn(move.targetShard()).stream()
                .allMatch(member -> declinedAtMs.containsKey(new Refusal(move.id(), member.id()))
                        || (member.isFailed() && hasLivePrimary));
    }

    void onCaughtUp(ClusterMember sender, Body.Handoff message) {
        MoveJob job = jobs.find(message.move());
        if (job != null && job.target().equals(sender.id())) {
            job.targetKeepsUp = true;
        }
    }

    /** Handles READY on a primary. The sender may be the target's successor, which asks what became of the move. */
    void onReady(ClusterMember sender, Body.Handoff ready) {
        MoveJob job = jobs.find(ready.move());
        Move move = moveRecords.find(ready.move());
        ClusterMember owner = context.topology().slots().owner(ready.slot());
        if (job != null) {
            if (job.target().equals(sender.id()) && job.state() == MoveJob.State.FAILOVER_PAUSED) {
                job.readyEpoch = ready.number();
            }
        } else if (context.topology().isMyself(owner)) {
            if (move == null) {
                peers.answer(sender, Body.Handoff.Kind.ABORT, ready);
            }
        } else if (owner == null || owner.shardId().equals(sender.shardId())) {
            peers.answer(sender, Body.Handoff.Kind.GRANT, ready);
        }
    }

    void onDeclined(ClusterMember sender, Body.Handoff message) {
        if (moveRecords.find(message.move()) != null) {
            declinedAtMs.put(new Refusal(message.move(), sender.id()), context.nowMs());
        }
    }

    void tick() {
        declinedAtMs.values().removeIf(atMs -> context.elapsedMs(atMs) > context.nodeTimeoutMs());
    }
}
