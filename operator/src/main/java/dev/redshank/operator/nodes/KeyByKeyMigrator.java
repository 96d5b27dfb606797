package dev.redshank.operator.nodes;

import dev.redshank.common.slots.SlotSet;
import dev.redshank.operator.plan.Step;
import dev.redshank.operator.time.OperatorClock;
import dev.redshank.operator.topology.ServerState;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Gatherers;
import redis.clients.jedis.BuilderFactory;
import redis.clients.jedis.CommandArguments;
import redis.clients.jedis.Connection;
import redis.clients.jedis.Protocol.Command;

/** Moves slots key by key while clients use them, in the order that keeps every key reachable throughout. */
final class KeyByKeyMigrator {
    /**
     * How many slots are open at once. More would save round trips, but multi-key commands get TRYAGAIN on an open
     * slot.
     */
    private static final int SLOTS_PER_GROUP = 32;

    private static final int KEYS_PER_MIGRATE = 100;
    private static final int MIGRATE_TIMEOUT_MS = 30_000;

    /**
     * No further group is opened after this long, so that the next reconciliation can observe the whole cluster again.
     */
    static final Duration TIME_BUDGET = Duration.ofSeconds(3);

    private final NodeConnections connections;
    private final OperatorClock clock;

    KeyByKeyMigrator(NodeConnections connections, OperatorClock clock) {
        this.connections = connections;
        this.clock = clock;
    }

    void move(Step.MigrateSlots move) {
        Duration start = clock.monotonic();
        for (List<Integer> group : groups(move.slots())) {
            setSlots(move.to(), group, "IMPORTING", move.from().id());
            setSlots(move.from(), group, "MIGRATING", move.to().id());
            drain(move, group);
            // The target is told first. If only the source had given up the slots, the two would redirect to each
            // other.
            setSlots(move.to(), group, "NODE", move.to().id());
            setSlots(move.from(), group, "NODE", move.to().id());
            if (clock.since(start).compareTo(TIME_BUDGET) > 0) {
                return;
            }
        }
    }

    void close(Step.CloseSlots close) {
        groups(close.slots()).forEach(group -> setSlots(close.node(), group, "STABLE"));
    }

    private static List<List<Integer>> groups(SlotSet slots) {
        return slots.stream()
                .boxed()
                .gather(Gatherers.windowFixed(SLOTS_PER_GROUP))
                .toList();
    }

    /** Sends SETSLOT in one transaction with one save, because a node otherwise waits for its disk after each slot. */
    private void setSlots(ServerState node, List<Integer> slots, String... state) {
        List<CommandArguments> commands = new ArrayList<>();
        commands.add(new CommandArguments(Command.MULTI));
        slots.forEach(slot -> commands.add(cluster("SETSLOT").add(slot).addObjects((Object[]) state)));
        commands.add(new CommandArguments(Command.EXEC));
        commands.add(cluster("SAVECONFIG"));
        connections.pipeline(node.pod(), commands);
    }

    static CommandArguments cluster(String subcommand) {
        return new CommandArguments(Command.CLUSTER).add(subcommand);
    }

    /** Migrates keys until the slots are empty. The loop ends because a migrating slot accepts no new keys. */
    private void drain(Step.MigrateSlots move, List<Integer> slots) {
        List<Integer> remaining = slots;
        while (!remaining.isEmpty()) {
            List<Object> listings = connections.pipeline(
                    move.from().pod(),
                    remaining.stream()
                            .map(slot -> cluster("GETKEYSINSLOT").add(slot).add(KEYS_PER_MIGRATE))
                            .toList());
            List<Integer> occupied = new ArrayList<>();
            for (int i = 0; i < remaining.size(); i++) {
                List<byte[]> keys = BuilderFactory.BINARY_LIST.build(listings.get(i));
                if (!keys.isEmpty()) {
                    migrate(move, keys);
                    occupied.add(remaining.get(i));
                }
            }
            remaining = occupied;
        }
    }

    /**
     * Uses REPLACE, because clients get the source's copy of a key while it exists, so a copy on the target is stale.
     */
    private void migrate(Step.MigrateSlots move, List<byte[]> keys) {
        CommandArguments migrate = new CommandArguments(Command.MIGRATE)
                .addObjects(move.to().pod().ip(), connections.port(), "", 0, MIGRATE_TIMEOUT_MS)
                .addObjects(
                        "REPLACE",
                        "AUTH2",
                        connections.peerLogin().user(),
                        connections.peerLogin().password(),
                        "KEYS")
                .addObjects(keys);
        connections.run(move.from().pod(), jedis -> {
            Connection connection = jedis.getConnection();
            connection.setSoTimeout(MIGRATE_TIMEOUT_MS + NodeConnections.REPLY_TIMEOUT_MS);
            connection.executeCommand(migrate);
            connection.setSoTimeout(NodeConnections.REPLY_TIMEOUT_MS);
        });
    }
}
