package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.cluster.Clusters.id;
import static dev.redshank.e2e.cluster.Clusters.ok;
import static dev.redshank.e2e.cluster.LanCluster.NODE_TIMEOUT_MS;
import static dev.redshank.e2e.cluster.LanCluster.SHARDS;
import static dev.redshank.e2e.cluster.LanCluster.isPrimary;
import static dev.redshank.e2e.cluster.LanCluster.primaryAmong;
import static dev.redshank.e2e.cluster.LanCluster.setNodeTimeout;
import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Lan;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Tool;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/**
 * Injects one {@link Fault} at a time into a whole cluster, and lifts it again. A loaded machine has failovers of its
 * own, so no step relies on a node still having the role that it was chosen for.
 */
final class Havoc {
    /** A manual failover, a safe takeover and the hand-over of a slot each give up after five seconds. */
    private static final Duration ATTEMPT_LIMIT = Duration.ofSeconds(6);

    private static final int NEVER_MS = 600_000;

    private record Move(int slot, int sourceShard, int targetShard) {}

    private final Lan lan;
    private final LanCluster cluster;
    private final Workload workload;
    private final RandomGenerator random;
    private final List<Integer> usedSlots;

    Havoc(Lan lan, LanCluster cluster, Workload workload, RandomGenerator random) {
        this.lan = lan;
        this.cluster = cluster;
        this.workload = workload;
        this.random = random;
        usedSlots = Workload.TAGS.stream()
                .map(tag -> Moves.slotOf(cluster.nodes().getFirst(), tag))
                .toList();
    }

    /** Returns whether the shard has another primary afterwards. */
    boolean strike(Fault fault, int shard) {
        Server primary = primaryOf(shard);
        Server member = anyOf(cluster.members(shard));
        switch (fault) {
            case KILL -> {
                depose(primary, primary::kill);
                lan.heal();
                primary.start();
            }
            case EMPTY_RESTART -> {
                member.kill();
                removeAof(member);
                member.start();
            }
            case PAUSE -> {
                depose(primary, () -> primary.signal("STOP"));
                primary.signal("CONT");
            }
            case SHORT_PAUSE -> {
                member.signal("STOP");
                pause(random.nextInt(NODE_TIMEOUT_MS / 4, NODE_TIMEOUT_MS));
                member.signal("CONT");
            }
            case ONE_WAY_CUT -> {
                lan.cut(member, anyOf(cluster.othersInShard(member)));
                pause(random.nextInt(NODE_TIMEOUT_MS / 4, NODE_TIMEOUT_MS));
            }
            case PARTITION -> depose(primary, () -> lan.isolate(primary));
            case UNNOTICED_PARTITION -> {
                isolateUnnoticed(primary, random.nextBoolean());
                awaitSuccessor(primary);
            }
            case SAFE_TAKEOVER -> takeOverSafely(primary);
            case REPLACEMENT -> cluster.replace(member);
            case SHARD_KILL -> killShard(shard);
            case MANUAL_FAILOVER -> failOverTo(anyOf(cluster.othersInShard(primary)));
            case SLOT_MOVE -> complete(chooseMove(shard));
        }
        lan.heal();
        workload.letWritersReachAll();
        cluster.awaitWhole();
        workload.awaitProgress();
        return !primaryOf(shard).equals(primary);
    }

    /** Before the primary goes, a replica may fall behind and a slot may start to move. */
    private void depose(Server primary, Runnable fault) {
        Server lagging = anyOf(cluster.othersInShard(primary));
        boolean lags = random.nextBoolean();
        if (lags) {
            lan.cut(primary, lagging);
            pause(random.nextInt(50, 200));
        }
        if (random.nextBoolean()) {
            start(chooseMove(cluster.shardOf(primary)));
            pause(random.nextInt(40));
        }
        // The replica that has the latest writes is away for the first part of some elections.
        List<Server> away = lags && random.nextBoolean()
                ? cluster.othersInShard(primary).stream()
                        .filter(node -> !node.equals(lagging))
                        .toList()
                : List.of();
        away.forEach(node -> node.signal("STOP"));
        fault.run();
        if (!away.isEmpty()) {
            await(() -> isPrimary(lagging), Duration.ofMillis(5 * NODE_TIMEOUT_MS / 2));
            away.forEach(node -> node.signal("CONT"));
        }
        awaitSuccessor(primary);
    }

    private void isolateUnnoticed(Server primary, boolean keepsWriters) {
        setNodeTimeout(primary, NEVER_MS);
        if (!keepsWriters) {
            workload.keepWritersFrom(primary);
            pause(50);
        }
        lan.isolate(primary);
    }

    /** Only one replica suspects the primary, so there is no election, and it does so soon after the cut. */
    private void takeOverSafely(Server primary) {
        List<Server> replicas = cluster.othersInShard(primary);
        cluster.nodes().forEach(node -> setNodeTimeout(node, NEVER_MS));
        isolateUnnoticed(primary, false);
        eventually(() -> {
            Server ahead = replicas.stream()
                    .max(Comparator.comparing(node -> Long.valueOf(node.info("master_repl_offset"))))
                    .orElseThrow();
            setNodeTimeout(ahead, NODE_TIMEOUT_MS / 5);
            BooleanSupplier replaced = () -> replicas.stream().anyMatch(LanCluster::isPrimary);
            await(
                    () -> replaced.getAsBoolean()
                            || !ahead.call("CLUSTER", "FAILOVER", "TAKEOVER", "SAFE")
                                    .isError(),
                    ATTEMPT_LIMIT);
            setNodeTimeout(ahead, NEVER_MS);
            assertThat(await(replaced, ATTEMPT_LIMIT))
                    .as("%s has taken over", ahead)
                    .isTrue();
        });
        awaitSuccessor(primary);
    }

    /** Lasts until a successor has acknowledged writes, and the old primary's readers have had time to miss them. */
    private void awaitSuccessor(Server old) {
        List<Server> others = cluster.othersInShard(old);
        primaryAmong(others);
        int before = others.stream().mapToInt(workload::writesAcknowledgedBy).sum();
        eventually(() -> assertThat(
                        others.stream().mapToInt(workload::writesAcknowledgedBy).sum())
                .as("the writes that the successor of %s has acknowledged", old)
                .isGreaterThan(before));
        pause(120);
    }

    private void killShard(int shard) {
        List<Server> members = cluster.members(shard);
        // All stop first, so that none sees the others die.
        members.forEach(node -> node.signal("STOP"));
        members.forEach(Server::kill);
        if (random.nextBoolean()) {
            removeAof(anyOf(members));
        }
        members.forEach(Server::launch);
        members.forEach(Server::awaitReady);
    }

    private static void failOverTo(Server replica) {
        eventually(() -> {
            if (!isPrimary(replica)) {
                ok(replica, "CLUSTER", "FAILOVER");
                assertThat(await(() -> isPrimary(replica), ATTEMPT_LIMIT))
                        .as("%s has taken over", replica)
                        .isTrue();
            }
        });
    }

    /** The shard with more of the used slots gives one up, so that every shard keeps some clients. */
    private Move chooseMove(int shard) {
        List<List<Integer>> slots = IntStream.range(0, SHARDS)
                .mapToObj(each -> cluster.slotsOf(cluster.members(each).getFirst(), usedSlots))
                .toList();
        int other = (shard + 1 + random.nextInt(SHARDS - 1)) % SHARDS;
        int surplus = slots.get(shard).size() - slots.get(other).size();
        if (surplus == 0 && slots.get(shard).size() < 2) {
            return chooseMove(shard);
        }
        return surplus > 0 || (surplus == 0 && random.nextBoolean())
                ? new Move(anyOf(slots.get(shard)), shard, other)
                : new Move(anyOf(slots.get(other)), other, shard);
    }

    /** Returns false if the source refuses, as it does while it cannot reach a member. */
    private boolean start(Move move) {
        String target = id(primaryOf(move.targetShard));
        return !primaryOf(move.sourceShard)
                .call("CLUSTER", "MIGRATESLOTS", "SLOTSRANGE", move.slot, move.slot, "NODE", target)
                .isError();
    }

    private void complete(Move move) {
        Server source = cluster.members(move.sourceShard).getFirst();
        BooleanSupplier hasLeft =
                () -> cluster.slotsOf(source, List.of(move.slot)).isEmpty();
        eventually(() -> assertThat(hasLeft.getAsBoolean() || (start(move) && await(hasLeft, ATTEMPT_LIMIT)))
                .as("%s has ended", move)
                .isTrue());
    }

    private Server primaryOf(int shard) {
        return primaryAmong(cluster.members(shard));
    }

    private <T> T anyOf(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static void removeAof(Server node) {
        assertThat(Tool.run("rm", "-r", node.directory().resolve("appendonlydir"))
                        .status())
                .isZero();
    }

    private static boolean await(BooleanSupplier condition, Duration limit) {
        long deadline = System.nanoTime() + limit.toNanos();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() > deadline) {
                return false;
            }
            pause(20);
        }
        return true;
    }

    /** The length of a fault is an input here, not a wait for an outcome. */
    private static void pause(int ms) {
        LockSupport.parkNanos(ms * 1_000_000L);
    }
}
