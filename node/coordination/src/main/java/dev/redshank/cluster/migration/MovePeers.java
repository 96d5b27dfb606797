package dev.redshank.cluster.migration;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.Messenger;
import dev.redshank.cluster.core.Move;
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

/** Finds the members of a move's two shards and sends them its messages, which may be lost and so are repeated. */
final class MovePeers {
    private static final long REPEAT_MS = 100;

    private record Sent(NodeId receiver, Body.Handoff message) {}

    private final ClusterContext context;
    private final Messenger messenger;
    private final Set<NodeId> capable = new HashSet<>();
    private final Map<Sent, Long> sentAtMs = new HashMap<>();

    MovePeers(ClusterContext context, Messenger messenger) {
        this.context = context;
        this.messenger = messenger;
    }

    /**
     * Notes whether the peer knows atomic moves. That is cleared when its link closes, as it may return as other
     * software.
     */
    void setCapable(ClusterMember peer, boolean isCapable) {
        boolean _ = isCapable ? capable.add(peer.id()) : capable.remove(peer.id());
    }

    boolean isCapable(ClusterMember member) {
        return context.topology().isMyself(member) || capable.contains(member.id());
    }

    /** The members of the shard other than this node. */
    List<ClusterMember> peersIn(NodeId shard) {
        return context.topology().peers().stream()
                .filter(peer -> peer.shardId().equals(shard))
                .toList();
    }

    List<ClusterMember> livePeersIn(NodeId shard) {
        return peersIn(shard).stream().filter(peer -> !peer.isFailed()).toList();
    }

    /** The nodes that could take this primary's place. */
    List<ClusterMember> successors() {
        Topology topology = context.topology();
        return livePeersIn(context.myself().shardId()).stream()
                .filter(peer -> topology.isMyself(topology.primaryOrSelf(peer))
                        || !topology.primaryOrSelf(peer).isVoter())
                .toList();
    }

    boolean owns(NodeId shard, int slot) {
        ClusterMember owner = context.topology().slots().owner(slot);
        return owner != null && owner.shardId().equals(shard);
    }

    /** Throws unless every node that could become the shard's primary is reachable and knows how to finish a move. */
    void checkCapable(NodeId shard) {
        for (ClusterMember peer : livePeersIn(shard)) {
            RefusedException.refuseIf(
                    !peer.contact().isConnected(),
                    "Node " + peer.id() + " cannot be reached, and atomic slot migration needs both shards whole");
            RefusedException.refuseIf(
                    !isCapable(peer),
                    "Node " + peer.id() + " is not Redshank 0.2.0 or later, which atomic slot migration needs in both"
                            + " shards. Move the slots key by key, with CLUSTER SETSLOT and MIGRATE");
        }
    }

    /** Sends the message unless it has just been sent. */
    void repeat(ClusterMember receiver, Body.Handoff.Kind kind, Move move, long number) {
        Sent sent = new Sent(receiver.id(), new Body.Handoff(kind, move.id(), slotFor(kind, move), number));
        if (sentAtMs.putIfAbsent(sent, context.nowMs()) == null) {
            messenger.send(receiver, sent.message);
        }
    }

    /**
     * The slot that a message names. READY names one that the source still owns, because a source that has aborted the
     * move may since have passed other slots on, and can answer only for its own.
     */
    private int slotFor(Body.Handoff.Kind kind, Move move) {
        return kind != Body.Handoff.Kind.READY
                ? move.firstSlot()
                : Arrays.stream(move.slots().toArray())
                        .filter(slot -> owns(move.sourceShard(), slot))
                        .findFirst()
                        .orElse(move.firstSlot());
    }

    void repeatToAll(NodeId shard, Body.Handoff.Kind kind, Move move) {
        peersIn(shard).forEach(peer -> repeat(peer, kind, move, move.epoch()));
    }

    void answer(ClusterMember receiver, Body.Handoff.Kind kind, Body.Handoff question) {
        messenger.send(receiver, new Body.Handoff(kind, question.move(), question.slot(), 0));
    }

    /** Lets the next repeated messages leave at once. */
    void forgetSent() {
        sentAtMs.clear();
    }

    void tick() {
        sentAtMs.values().removeIf(atMs -> context.elapsedMs(atMs) >= REPEAT_MS / 2);
    }
}
