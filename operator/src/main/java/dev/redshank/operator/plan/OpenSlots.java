package dev.redshank.operator.plan;

import dev.redshank.operator.topology.Node;
import dev.redshank.operator.topology.Slots;
import dev.redshank.operator.topology.Topology;
import dev.redshank.operator.topology.Transfer;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finishes interrupted slot migrations, the operator's or a person's. None is rolled back, since the target may hold
 * keys already.
 */
final class OpenSlots {
    private OpenSlots() {}

    static Optional<Step> finish(Topology topology) {
        if (!topology.hasOpenSlots()) {
            return Optional.empty();
        }
        if (!topology.isWhole() || !topology.isAgreed()) {
            return Planner.awaitHealth(topology);
        }
        Optional<Transfer> transfer = topology.unfinishedTransfer().or(() -> markedTransfer(topology));
        return transfer.isPresent() ? resume(topology, transfer.get()) : close(topology);
    }

    /** Finds a migration that is not in the status, from the nodes' importing and migrating marks. */
    private static Optional<Transfer> markedTransfer(Topology topology) {
        return topology.nodes().stream()
                .flatMap(node -> markedOn(topology, node))
                .filter(transfer -> transfer.slots()
                        .within(topology.slotsOf(transfer.toShard()))
                        .isEmpty())
                .findFirst();
    }

    private static Stream<Transfer> markedOn(Topology topology, Node node) {
        Stream<Transfer> incoming = node.view().importing().keySet().stream().map(slot -> single(slot, node));
        Stream<Transfer> outgoing = node.view().migrating().entrySet().stream()
                .flatMap(mark -> topology.node(mark.getValue()).map(target -> single(mark.getKey(), target)).stream());
        return Stream.concat(incoming, outgoing);
    }

    private static Transfer single(int slot, Node target) {
        return new Transfer(Slots.of(IntStream.of(slot)), target.shard());
    }

    private static Optional<Step> resume(Topology topology, Transfer transfer) {
        Node to = topology.primary(transfer.toShard()).orElse(null);
        if (to == null) {
            return Planner.awaitHealth(topology);
        }
        return topology.owners().stream()
                .map(from -> new Step.Move(from, to, transfer.slots().within(topology.slotsOf(from))))
                .filter(move -> !move.slots().isEmpty())
                .findFirst()
                .map(move -> Balancing.onceBothEndsAreReady(topology, move));
    }

    private static Optional<Step> close(Topology topology) {
        for (Node node : topology.nodes()) {
            boolean targetMayReturn = !topology.silentPods().isEmpty()
                    && node.view().migrating().values().stream()
                            .anyMatch(id -> topology.node(id).isEmpty());
            if (!node.view().openSlots().isEmpty() && !targetMayReturn) {
                return Optional.of(new Step.Close(node, node.view().openSlots()));
            }
        }
        return Planner.awaitHealth(topology);
    }
}
