package dev.redshank.operator.plan;

import dev.redshank.common.slots.SlotSet;
import dev.redshank.operator.topology.MigrationBatch;
import dev.redshank.operator.topology.ObservedTopology;
import dev.redshank.operator.topology.ServerState;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finishes interrupted slot migrations, the operator's or a person's. None is rolled back, since the target may hold
 * keys already.
 */
final class OpenSlotRules {
    private OpenSlotRules() {}

    static Optional<Step> finish(ObservedTopology topology) {
        if (!topology.hasOpenSlots()) {
            return Optional.empty();
        }
        if (!topology.hasFullCoverage() || !topology.isConverged()) {
            return Planner.awaitHealth(topology);
        }
        Optional<MigrationBatch> migration = topology.unfinishedMigration().or(() -> markedMigration(topology));
        return migration.isPresent() ? resume(topology, migration.get()) : close(topology);
    }

    /** Finds a migration that is not in the status, from the nodes' importing and migrating marks. */
    private static Optional<MigrationBatch> markedMigration(ObservedTopology topology) {
        return topology.nodes().stream()
                .flatMap(node -> markedOn(topology, node))
                .filter(migration -> migration
                        .slots()
                        .intersection(topology.slotsOf(migration.toShard()))
                        .isEmpty())
                .findFirst();
    }

    private static Stream<MigrationBatch> markedOn(ObservedTopology topology, ServerState node) {
        Stream<MigrationBatch> incoming =
                node.view().importing().keySet().stream().map(slot -> single(slot, node));
        Stream<MigrationBatch> outgoing = node.view().migrating().entrySet().stream()
                .flatMap(mark -> topology.node(mark.getValue()).map(target -> single(mark.getKey(), target)).stream());
        return Stream.concat(incoming, outgoing);
    }

    private static MigrationBatch single(int slot, ServerState target) {
        return new MigrationBatch(SlotSet.of(IntStream.of(slot)), target.shard());
    }

    private static Optional<Step> resume(ObservedTopology topology, MigrationBatch migration) {
        ServerState to = topology.primary(migration.toShard()).orElse(null);
        if (to == null) {
            return Planner.awaitHealth(topology);
        }
        return topology.owners().stream()
                .map(from -> new Step.MigrateSlots(from, to, migration.slots().intersection(topology.slotsOf(from))))
                .filter(move -> !move.slots().isEmpty())
                .findFirst()
                .map(move -> SlotBalancingRules.onceBothEndsAreReady(topology, move));
    }

    private static Optional<Step> close(ObservedTopology topology) {
        for (ServerState node : topology.nodes()) {
            boolean targetMayReturn = !topology.unresponsivePods().isEmpty()
                    && node.view().migrating().values().stream()
                            .anyMatch(id -> topology.node(id).isEmpty());
            if (!node.view().openSlots().isEmpty() && !targetMayReturn) {
                return Optional.of(new Step.CloseSlots(node, node.view().openSlots()));
            }
        }
        return Planner.awaitHealth(topology);
    }
}
