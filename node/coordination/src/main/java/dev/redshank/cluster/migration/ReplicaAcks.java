package dev.redshank.cluster.migration;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Header;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.Move;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.common.slots.SlotSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Replicas tell their primary which records they hold. A primary acts on a record only when every node that could
 * succeed it holds the record too, so no failover goes back on what the other shard has been told.
 */
final class ReplicaAcks {
    private record Key(NodeId move, NodeId replica) {}

    /** The revision that a replica holds, and the slots that it counts as its shard's. */
    private record Ack(long revision, SlotSet slots) {}

    private final ClusterContext context;
    private final MovePeers peers;
    private final Map<Key, Ack> acks = new HashMap<>();
    private @Nullable SlotSet acknowledgedSlots;

    ReplicaAcks(ClusterContext context, MovePeers peers) {
        this.context = context;
        this.peers = peers;
    }

    /**
     * Acknowledges the synced records. Call it only on a replica that has no election open. It raises its epoch to each
     * record's, so any election that it opens later is for a higher one.
     */
    void acknowledge(ClusterMember primary) {
        if (!primary.slots().equals(acknowledgedSlots)) {
            acknowledgedSlots = primary.slots();
            peers.forgetSent();
        }
        for (Move move : context.moveRecords().all()) {
            if (context.moveRecords().isSynced(move)) {
                context.topology().raiseCurrentEpoch(move.epoch());
                peers.repeat(primary, Body.Handoff.Kind.RECORD_ACK, move, move.revision());
            }
        }
    }

    void onAck(ClusterMember replica, Header header, Body.Handoff ack) {
        if (context.myself().id().equals(header.primaryId())
                && context.moveRecords().find(ack.move()) != null) {
            acks.put(new Key(ack.move(), replica.id()), new Ack(ack.number(), header.slots()));
        }
    }

    boolean allHold(Move move) {
        return allHold(move, _ -> true);
    }

    /** Whether every possible successor holds the record, and has a view of the shard's slots that passes the test. */
    boolean allHold(Move move, Predicate<SlotSet> view) {
        return context.moveRecords().isSynced(move)
                && peers.successors().stream().allMatch(replica -> {
                    Ack ack = acks.get(new Key(move.id(), replica.id()));
                    return ack != null && ack.revision == move.revision() && view.test(ack.slots);
                });
    }

    void tick() {
        acks.keySet()
                .removeIf(key ->
                        !context.myself().isPrimary() || context.moveRecords().find(key.move) == null);
    }
}
