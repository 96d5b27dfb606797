package dev.redshank.cluster.migration;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Header;
import dev.redshank.cluster.core.Context;
import dev.redshank.cluster.core.Move;
import dev.redshank.cluster.topology.Member;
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
    private record Witness(NodeId move, NodeId replica) {}

    /** The slots are those that the replica takes to be its shard's. */
    private record Statement(long revision, SlotSet slots) {}

    private final Context context;
    private final Shards shards;
    private final Map<Witness, Statement> statements = new HashMap<>();
    private @Nullable SlotSet statedSlots;

    ReplicaAcks(Context context, Shards shards) {
        this.context = context;
        this.shards = shards;
    }

    /** On a replica that has no election open. Any that it opens later is for an epoch above the record's. */
    void testify(Member primary) {
        if (!primary.slots().equals(statedSlots)) {
            statedSlots = primary.slots();
            shards.forgetSent();
        }
        for (Move move : context.ledger().all()) {
            if (context.ledger().isSynced(move)) {
                context.topology().raiseCurrentEpoch(move.epoch());
                shards.remind(primary, Body.Handoff.Kind.NOTED, move, move.revision());
            }
        }
    }

    void onNoted(Member replica, Header header, Body.Handoff noted) {
        if (context.myself().id().equals(header.primaryId()) && context.ledger().find(noted.move()) != null) {
            statements.put(new Witness(noted.move(), replica.id()), new Statement(noted.number(), header.slots()));
        }
    }

    boolean allHold(Move move) {
        return allHold(move, _ -> true);
    }

    /** They also have a view of their shard's slots that passes the test. */
    boolean allHold(Move move, Predicate<SlotSet> view) {
        return context.ledger().isSynced(move)
                && shards.successors().stream().allMatch(replica -> {
                    Statement said = statements.get(new Witness(move.id(), replica.id()));
                    return said != null && said.revision == move.revision() && view.test(said.slots);
                });
    }

    void tick() {
        statements
                .keySet()
                .removeIf(witness ->
                        !context.myself().isPrimary() || context.ledger().find(witness.move) == null);
    }
}
