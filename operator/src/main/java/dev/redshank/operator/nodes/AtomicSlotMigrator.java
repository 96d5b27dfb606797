package dev.redshank.operator.nodes;

import dev.redshank.common.slots.SlotSet;
import dev.redshank.operator.plan.Step;
import dev.redshank.operator.time.OperatorClock;
import dev.redshank.operator.topology.NodeView;
import dev.redshank.operator.topology.ServerState;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import redis.clients.jedis.BuilderFactory;
import redis.clients.jedis.CommandArguments;

/**
 * Moves slots with CLUSTER MIGRATESLOTS. The source copies them in the background and serves them until the target has
 * everything, so clients never meet a half-moved slot and a failure leaves nothing to repair.
 */
final class AtomicSlotMigrator {
    private static final int MAX_FAILURES = 2;
    private static final Duration POLL = Duration.ofMillis(50);
    private static final Set<String> ENDED = Set.of("success", "failed", "cancelled");

    private record Job(boolean export, SlotSet slots, String target, String state, String message) {
        boolean isRunning() {
            return !ENDED.contains(state);
        }
    }

    private final NodeConnections connections;
    private final Step.MigrateSlots move;
    private final OperatorClock clock;
    private final Duration start;

    AtomicSlotMigrator(NodeConnections connections, Step.MigrateSlots move, OperatorClock clock) {
        this.connections = connections;
        this.move = move;
        this.clock = clock;
        this.start = clock.monotonic();
    }

    /** Starts the migration or waits for a running one. Returns false if the slots must move key by key instead. */
    boolean advance() {
        Optional<List<Job>> exports = jobs(move.from());
        Optional<List<Job>> imports = jobs(move.to());
        if (exports.isEmpty() || imports.isEmpty()) {
            return false;
        }
        if (Stream.concat(exports.get().stream(), imports.get().stream()).anyMatch(Job::isRunning)
                || hasLeftTheSource()) {
            awaitEnd();
            return true;
        }
        if (isHalfMoved() || (mayFallBack() && failures(exports.get()).size() >= MAX_FAILURES) || !begin()) {
            return false;
        }
        awaitEnd();
        List<Job> failures = failures(jobs(move.from()).orElse(List.of()));
        if (failures.size() > failures(exports.get()).size()) {
            throw new NodeException(
                    failures.stream().map(Job::message).distinct().collect(Collectors.joining("; ")), true);
        }
        return true;
    }

    /** Asks the source again, because a migration job may have ended since the cluster was observed. */
    private boolean hasLeftTheSource() {
        NodeView source = connections.call(move.from().pod(), jedis -> NodeReplies.view(jedis.clusterNodes()));
        return !move.slots().minus(source.self().slots()).isEmpty();
    }

    /**
     * Whether a key-by-key migration has begun. The target's keys are counted too, because a failover can erase the
     * importing and migrating marks, and an atomic migration would overwrite the keys that have already moved.
     */
    private boolean isHalfMoved() {
        if (!move.from().view().openSlots().plus(move.to().view().openSlots()).isEmpty()) {
            return true;
        }
        List<CommandArguments> counts = move.slots().stream()
                .mapToObj(slot -> KeyByKeyMigrator.cluster("COUNTKEYSINSLOT").add(slot))
                .toList();
        return connections.pipeline(move.to().pod(), counts).stream().anyMatch(count -> !count.equals(0L));
    }

    private List<Job> failures(List<Job> jobs) {
        return jobs.stream()
                .filter(job -> job.export() && job.state().equals("failed"))
                .filter(job -> job.slots().equals(move.slots())
                        && job.target().equals(move.to().id()))
                .toList();
    }

    private boolean begin() {
        CommandArguments command = KeyByKeyMigrator.cluster("MIGRATESLOTS").add("SLOTSRANGE");
        move.slots().ranges().forEach(range -> command.add(range.first()).add(range.last()));
        command.add("NODE").add(move.to().id());
        if (mayFallBack()) {
            return unlessRefused(move.from(), command).isPresent();
        }
        connections.pipeline(move.from().pod(), List.of(command));
        return true;
    }

    /**
     * Whether the slots may move key by key after a refusal or failures. In durable mode they may not, because a
     * failover during such a move loses acknowledged writes, and a refusal often means that a member has just failed.
     */
    private boolean mayFallBack() {
        return Stream.of(move.from(), move.to())
                .noneMatch(node -> node.info().durability().isOn());
    }

    private void awaitEnd() {
        while (clock.since(start).compareTo(KeyByKeyMigrator.TIME_BUDGET) < 0
                && Stream.of(move.from(), move.to())
                        .flatMap(node -> jobs(node).orElse(List.of()).stream())
                        .anyMatch(Job::isRunning)) {
            clock.sleep(POLL);
        }
    }

    /** Lists the node's migration jobs. Empty if the server does not support atomic migration. */
    private Optional<List<Job>> jobs(ServerState node) {
        return unlessRefused(node, KeyByKeyMigrator.cluster("GETSLOTMIGRATIONS"))
                .map(reply -> BuilderFactory.ENCODED_OBJECT_LIST.build(reply).stream()
                        .map(AtomicSlotMigrator::job)
                        .toList());
    }

    private static Job job(Object reply) {
        Map<String, String> fields = new HashMap<>();
        List<?> pairs = (List<?>) reply;
        for (int i = 0; i + 1 < pairs.size(); i += 2) {
            fields.put(String.valueOf(pairs.get(i)), String.valueOf(pairs.get(i + 1)));
        }
        return new Job(
                "EXPORT".equals(fields.get("operation")),
                SlotSet.parse(fields.getOrDefault("slot_ranges", "").replace(' ', ',')),
                fields.getOrDefault("target_node", ""),
                fields.getOrDefault("state", ""),
                fields.getOrDefault("message", ""));
    }

    private Optional<Object> unlessRefused(ServerState node, CommandArguments command) {
        try {
            return Optional.of(
                    connections.pipeline(node.pod(), List.of(command)).getFirst());
        } catch (NodeException e) {
            if (!e.isRefusal()) {
                throw e;
            }
            return Optional.empty();
        }
    }
}
