package dev.redshank.operator.status;

import dev.redshank.api.RedisClusterStatus;
import dev.redshank.api.RedisClusterStatus.Migration;
import dev.redshank.api.RedisClusterStatus.ReplicaAhead;
import dev.redshank.api.RedisClusterStatus.Shard;
import dev.redshank.common.slots.SlotSet;
import dev.redshank.operator.plan.Step;
import dev.redshank.operator.topology.MigrationBatch;
import dev.redshank.operator.topology.ObservedTopology;
import dev.redshank.operator.topology.ServerState;
import io.fabric8.kubernetes.api.model.Condition;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns what a reconciliation observed and decided into the resource's status. */
public final class StatusReport {
    private final RedisClusterStatus previous;
    private final Conditions conditions;
    private final String selector;

    public StatusReport(RedisClusterStatus previous, long generation, String selector, Instant now) {
        this.previous = previous;
        this.conditions = new Conditions(previous.conditions(), generation, now);
        this.selector = selector;
    }

    public RedisClusterStatus of(
            ObservedTopology topology, Step step, List<ReconcileProblem> problems, ResourceStatus resources) {
        boolean formed = previous.formed() || topology.hasFullCoverage();
        boolean paused = step instanceof Step.Paused;
        Optional<ReconcileProblem> problem = together(Stream.concat(
                step instanceof Step.Blocked blocked
                        ? Stream.of(new ReconcileProblem(blocked.reason(), blocked.message()))
                        : Stream.empty(),
                problems.stream()));
        Condition ready = problem.map(cause -> condition(Conditions.READY, false, cause))
                .orElseGet(() -> condition(Conditions.READY, step instanceof Step.Done, step));
        Condition available = available(topology);
        Condition progressing = condition(
                Conditions.PROGRESSING, !(step instanceof Step.Done || step instanceof Step.Blocked || paused), step);
        Condition degraded = problem.or(() -> formed ? shortfall(topology) : Optional.empty())
                .map(cause -> condition(Conditions.DEGRADED, true, cause))
                .orElseGet(
                        () -> conditions.of(Conditions.DEGRADED, false, "AsExpected", "Nothing is missing or refused"));
        List<Shard> shards =
                topology.shards().stream().map(shard -> shard(topology, shard)).toList();
        List<ReplicaAhead> ahead = SyncRefusals.replicasAhead(topology, previous.replicasAhead(), conditions.now());
        return new RedisClusterStatus(
                conditions.generation(),
                paused ? "Paused" : phase(formed, ready, available, degraded),
                List.of(
                        ready,
                        available,
                        progressing,
                        degraded,
                        SyncRefusals.condition(conditions, topology, ahead),
                        SizeWarnings.condition(conditions, topology.desired().spec())),
                (int) shards.stream().filter(shard -> shard.slotCount() > 0).count(),
                (int) topology.nodes().stream().filter(topology::isServing).count(),
                selector,
                shards,
                ahead,
                formed,
                migration(topology, step),
                ReshardingProgress.of(topology, previous.resharding()),
                resources.volumeSize(),
                resources.certificateExpiry(),
                previous.bootstrap());
    }

    /** The status after a reconciliation that could not observe the nodes. It keeps what was last observed. */
    public RedisClusterStatus unobserved(ReconcileProblem problem) {
        return new RedisClusterStatus(
                conditions.generation(),
                "Degraded",
                Stream.concat(
                                Stream.of(
                                        condition(Conditions.READY, false, problem),
                                        conditions.of(
                                                Conditions.AVAILABLE, "Unknown", problem.reason(), problem.message()),
                                        condition(Conditions.PROGRESSING, false, problem),
                                        condition(Conditions.DEGRADED, true, problem)),
                                Stream.of(Conditions.SYNC_REFUSED, Conditions.UNDERSIZED)
                                        .flatMap(type -> previous.condition(type).stream()))
                        .toList(),
                previous.shardCount(),
                previous.readyNodes(),
                selector,
                previous.shards(),
                previous.replicasAhead(),
                previous.formed(),
                previous.migration(),
                previous.resharding(),
                previous.volumeSize(),
                previous.certificateExpiry(),
                previous.bootstrap());
    }

    private Condition condition(String type, boolean holds, ReconcileProblem problem) {
        return conditions.of(type, holds, problem.reason(), problem.message());
    }

    private Condition condition(String type, boolean holds, Step step) {
        return conditions.of(type, holds, step.reason(), step.message());
    }

    private Condition available(ObservedTopology topology) {
        List<ServerState> serving = topology.owners().stream()
                .filter(owner ->
                        owner.info().clusterUp() && !owner.info().durability().refusesWrites())
                .toList();
        int served = serving.stream()
                .mapToInt(owner -> topology.slotsOf(owner).size())
                .sum();
        boolean all = served == SlotSet.SLOT_COUNT;
        return conditions.of(
                Conditions.AVAILABLE,
                all,
                all ? "AllSlotsServed" : "SlotsNotServed",
                served + " of " + SlotSet.SLOT_COUNT + " slots are served"
                        + (all ? "" : shardsWithout(topology, serving)));
    }

    /** Reports a missing primary or replica. Shards without slots are left out, since they put no data at risk. */
    private static Optional<ReconcileProblem> shortfall(ObservedTopology topology) {
        if (!topology.hasFullCoverage()) {
            return Optional.of(new ReconcileProblem(
                    "PrimaryMissing",
                    "Some slots have no primary that answers" + shardsWithout(topology, topology.owners())));
        }
        return together(topology.owners().stream()
                .filter(owner -> topology.desired().keeps(owner.shard()))
                .filter(owner -> topology.syncedReplicas(owner).size()
                        < topology.desired().replicas())
                .map(owner -> new ReconcileProblem(
                        "ReplicaMissing", "Shard " + owner.shard() + " has too few replicas in sync")));
    }

    private static String shardsWithout(ObservedTopology topology, List<ServerState> primaries) {
        return topology.shards().stream()
                .filter(shard -> primaries.stream().noneMatch(primary -> primary.shard() == shard))
                .map(shard -> "shard " + shard)
                .reduce((first, second) -> first + ", " + second)
                .map(shards -> "; see " + shards)
                .orElse("");
    }

    /** All the messages, under the first one's reason, so that a person can mend everything in one go. */
    private static Optional<ReconcileProblem> together(Stream<ReconcileProblem> problems) {
        return problems.distinct()
                .reduce((first, next) -> new ReconcileProblem(first.reason(), first.message() + ". " + next.message()));
    }

    private static String phase(boolean formed, Condition ready, Condition available, Condition degraded) {
        if (Conditions.holds(ready)) {
            return "Ready";
        }
        if (formed && !Conditions.holds(available)) {
            return "Unavailable";
        }
        if (Conditions.holds(degraded)) {
            return "Degraded";
        }
        return formed ? "Progressing" : "Creating";
    }

    private Shard shard(ObservedTopology topology, int index) {
        SlotSet slots = topology.slotsOf(index);
        Optional<ServerState> primary = topology.primary(index);
        List<String> replicas = primary.map(topology::syncedReplicas).orElse(List.of()).stream()
                .map(ServerState::name)
                .toList();
        Shard seen = new Shard(
                index, primary.map(ServerState::name).orElse(null), replicas, slots.format(), slots.size(), null);
        Shard before = previous.shards().stream()
                .filter(shard -> shard.index() == index)
                .findFirst()
                .orElse(seen);
        // While a shard's primary is unreachable, the status keeps its last known name and slots.
        return slots.isEmpty() && !topology.hasFullCoverage() && before.slotCount() > 0
                ? new Shard(
                        index, before.primary(), List.of(), before.slots(), before.slotCount(), before.lastFailover())
                : Failovers.stamp(before, seen, conditions.now());
    }

    private @Nullable Migration migration(ObservedTopology topology, Step step) {
        if (topology.unfinishedMigration().isPresent()) {
            return previous.migration();
        }
        if (step instanceof Step.MigrateSlots move) {
            MigrationBatch batch = move.migration();
            return new Migration(batch.slots().format(), batch.toShard());
        }
        return null;
    }
}
