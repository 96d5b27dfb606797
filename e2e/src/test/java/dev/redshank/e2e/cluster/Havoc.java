package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.cluster.Clusters.id;

import dev.redshank.e2e.support.Lan;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.random.RandomGenerator;

/** Strikes one shard after another: a slot starts to move, a replica falls behind, and then the primary goes. */
final class Havoc {
    private static final Duration ELECTION_LIMIT = Duration.ofSeconds(8);

    private static final int KILL = 1;
    private static final int FAULTS = 3;

    private final Lan lan;
    private final List<Server> nodes;
    private final int shards;
    private final RandomGenerator random;
    private int strikes;

    /** Node {@code i} is in shard {@code i % shards}. */
    Havoc(Lan lan, List<Server> nodes, int shards, long seed) {
        this.lan = lan;
        this.nodes = nodes;
        this.shards = shards;
        this.random = new SplittableRandom(seed);
    }

    /** Lifts its faults again, and returns whether the shard had a failover. The cluster must be whole. */
    boolean strike(int shard) {
        Server primary = primaryOf(shard);
        List<Server> replicas =
                members(shard).stream().filter(node -> !node.equals(primary)).toList();
        Server lagging = replicas.get(random.nextInt(replicas.size()));
        Server ahead = replicas.get((replicas.indexOf(lagging) + 1) % replicas.size());
        Server other = primaryOf((shard + 1 + random.nextInt(shards - 1)) % shards);

        lan.cut(primary, lagging);
        pause(random.nextInt(50, 300));
        boolean outwards = random.nextBoolean();
        moveASlot(outwards ? primary : other, outwards ? other : primary);
        pause(random.nextInt(40));
        // The one replica that has the latest writes is away for the first part of some elections.
        boolean aheadIsAway = random.nextBoolean();
        if (aheadIsAway) {
            ahead.signal("STOP");
        }
        int fault = strikes++ % FAULTS;
        switch (fault) {
            case 0 -> lan.isolate(primary);
            case KILL -> primary.kill();
            default -> primary.signal("STOP");
        }
        if (aheadIsAway) {
            await(() -> isPrimary(lagging), Duration.ofMillis(2500));
            ahead.signal("CONT");
        }
        boolean replaced = await(() -> replicas.stream().anyMatch(Havoc::isPrimary), ELECTION_LIMIT);

        lan.heal();
        if (fault == KILL) {
            primary.start();
        } else {
            primary.signal("CONT");
        }
        return replaced;
    }

    /** Ours move atomically, and so under the faults that follow. Redis moves key by key, before them. */
    private void moveASlot(Server source, Server target) {
        Optional<String> key = Appenders.KEYS.stream()
                .filter(name -> !source.call("TYPE", name).toString().startsWith("-"))
                .findAny();
        if (key.isEmpty()) {
            return;
        }
        Reply slot = source.call("CLUSTER", "KEYSLOT", key.get());
        if (source.product() == Product.REDSHANK) {
            source.call("CLUSTER", "MIGRATESLOTS", "SLOTSRANGE", slot.text(), slot.text(), "NODE", id(target));
            return;
        }
        target.call("CLUSTER", "SETSLOT", slot.text(), "IMPORTING", id(source));
        source.call("CLUSTER", "SETSLOT", slot.text(), "MIGRATING", id(target));
        source.call("MIGRATE", lan.ip(target), target.port(), key.get(), 0, 5000);
        List.of(target, source).forEach(node -> node.call("CLUSTER", "SETSLOT", slot.text(), "NODE", id(target)));
    }

    private List<Server> members(int shard) {
        return nodes.stream()
                .filter(node -> nodes.indexOf(node) % shards == shard)
                .toList();
    }

    private Server primaryOf(int shard) {
        return members(shard).stream().filter(Havoc::isPrimary).findAny().orElseThrow();
    }

    private static boolean isPrimary(Server node) {
        return node.call("ROLE").get(0).text().equals("master");
    }

    private static boolean await(BooleanSupplier condition, Duration limit) {
        long deadline = System.nanoTime() + limit.toNanos();
        while (!condition.getAsBoolean() && System.nanoTime() < deadline) {
            pause(20);
        }
        return condition.getAsBoolean();
    }

    /** The length of a fault is an input here, not a wait for an outcome. */
    private static void pause(int ms) {
        LockSupport.parkNanos(ms * 1_000_000L);
    }
}
