package dev.redshank.operator.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.common.slots.SlotSet;
import dev.redshank.operator.plan.Step;
import dev.redshank.operator.topology.ServerState;
import java.util.List;

/** What the operator's commands do to model nodes. A command that a real node would refuse fails the test. */
final class ModelCommands {
    static final int MOVE_STAGES = 6;

    private final ModelNetwork network;
    private final boolean atomicMoves;

    ModelCommands(ModelNetwork network, boolean atomicMoves) {
        this.atomicMoves = atomicMoves;
        this.network = network;
    }

    /** A move stops after {@code stages} of its {@link #MOVE_STAGES} stages. */
    void perform(Step.OnNodes step, int stages) {
        switch (step) {
            case Step.Meet meet -> meet.requests().forEach(pair -> meet(node(pair.from()), node(pair.to())));
            case Step.Replicate attach ->
                attach(node(attach.node()), attach.primary().id());
            case Step.Reset detach -> detach(node(detach.node()));
            case Step.Promote promote -> promote(node(promote.replica()), promote.how());
            case Step.Assign assign -> assign.assignments().forEach(this::grant);
            case Step.MigrateSlots move -> move(node(move.from()), node(move.to()), move.slots(), stages);
            case Step.CloseSlots close -> unmark(node(close.node()), close.slots());
            case Step.Forget forget -> forget.nodes().forEach(node -> forget(node(node), forget.id()));
        }
        network.replicate();
    }

    private ModelNode node(ServerState observed) {
        return network.find(observed.id()).orElseThrow();
    }

    /** The handshake tells each of the other, but not yet of its slots. */
    private static void meet(ModelNode from, ModelNode to) {
        for (List<ModelNode> pair : List.of(List.of(from, to), List.of(to, from))) {
            ModelNode other = pair.getLast();
            pair.getFirst().peers.putIfAbsent(other.id, ModelNode.without(other.self(), SlotSet.ALL));
            pair.getFirst().hear(other.self());
        }
    }

    private static void attach(ModelNode node, String primaryId) {
        assertThat(node.slots).as("slots of a node that is made a replica").isEqualTo(SlotSet.NONE);
        node.dropKeys(SlotSet.ALL);
        node.follow(primaryId);
    }

    private static void detach(ModelNode node) {
        assertThat(node.primaryId).as("primary of a node that is reset").isNotNull();
        node.dropKeys(SlotSet.ALL);
        node.follow(null);
        node.peers.clear();
    }

    private void promote(ModelNode replica, Step.Promotion how) {
        boolean unelected = how == Step.Promotion.TAKEOVER || how == Step.Promotion.SAFE_TAKEOVER;
        if (unelected) {
            // The only primary of a cluster is stopped by its lease, if its replica cannot reach it.
            boolean leased = replica.peers.values().stream()
                            .filter(peer -> !peer.slots().isEmpty())
                            .count()
                    == 1;
            assertThat(network.find(replica.primaryId)
                            .filter(primary -> leased ? replica.canReach(primary) : primary.running))
                    .as("a running primary that is taken over from")
                    .isEmpty();
        }
        if (unelected || network.hasMajority(replica)) {
            network.promote(replica);
        }
    }

    private void grant(Step.Assignment grant) {
        assertThat(grant.slots().intersection(grant.primary().view().assignedSlots()))
                .isEqualTo(SlotSet.NONE);
        ModelNode primary = node(grant.primary());
        primary.slots = primary.slots.plus(grant.slots());
    }

    private void move(ModelNode from, ModelNode to, SlotSet slots, int stages) {
        assertThat(slots.minus(from.slots))
                .as("moved slots that the source does not own")
                .isEqualTo(SlotSet.NONE);
        List<Runnable> all = List.of(
                () -> slots.stream().forEach(slot -> to.importing.put(slot, from.id)),
                () -> slots.stream().forEach(slot -> from.migrating.put(slot, to.id)),
                () -> {
                    to.firstKeys = to.firstKeys.plus(from.firstKeys.intersection(slots));
                    from.firstKeys = from.firstKeys.minus(slots);
                },
                () -> {
                    to.secondKeys = to.secondKeys.plus(from.secondKeys.intersection(slots));
                    from.secondKeys = from.secondKeys.minus(slots);
                },
                () -> {
                    unmark(to, slots);
                    to.slots = to.slots.plus(slots);
                    to.epoch = network.nextEpoch();
                    network.broadcast(to);
                },
                () -> unmark(from, slots));
        boolean untouched = from.migrating.isEmpty()
                && to.importing.isEmpty()
                && to.firstKeys.plus(to.secondKeys).intersection(slots).isEmpty();
        // An atomic move that is cut short leaves no trace.
        int done = atomicMoves && untouched && stages < MOVE_STAGES ? 0 : stages;
        all.subList(0, done).forEach(Runnable::run);
    }

    private static void unmark(ModelNode node, SlotSet slots) {
        slots.stream().forEach(slot -> {
            node.importing.remove(slot);
            node.migrating.remove(slot);
        });
    }

    private void forget(ModelNode node, String id) {
        assertThat(network.find(id)).as("a forgotten node that could come back").isEmpty();
        assertThat(node.primaryId)
                .as("primary of a node that is told to forget")
                .isNotEqualTo(id);
        node.peers.remove(id);
    }
}
