package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Contents;
import dev.redshank.e2e.support.Load;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Atomic slot migration between two shards of a primary and a replica each. Each test has slots of its own. */
class AtomicMigrationIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static final int PIPELINE = 50;

    private static Server source;
    private static Server target;
    private static Server sourceReplica;
    private static Server targetReplica;

    @BeforeAll
    static void form() {
        List<Server> nodes = Clusters.ours(SERVERS, 2, 4);
        // Nothing fails over here, and bulk loads can keep a node on a busy machine silent for seconds.
        nodes.forEach(node -> Clusters.ok(node, "CONFIG", "SET", "cluster-node-timeout", 60_000));
        source = nodes.get(0);
        target = nodes.get(1);
        sourceReplica = nodes.get(2);
        targetReplica = nodes.get(3);
        Clusters.ok(target, "CONFIG", "SET", "appendonly", "yes", "notify-keyspace-events", "KAn");
        Clusters.ok(source, "CONFIG", "SET", "appendonly", "yes", "appendfsync", "always");
        Clusters.ok(targetReplica, "CONFIG", "SET", "appendonly", "yes");
    }

    @AfterEach
    void empty() {
        Moves.release(sourceReplica);
        Moves.release(targetReplica);
        Clusters.ok(source, "FLUSHALL");
        Clusters.ok(target, "FLUSHALL");
    }

    @Test
    void movesEveryTypeThereAndBack() {
        try (Wire wire = source.connect()) {
            Stream.of(
                            "SET {b}string text",
                            "SET {b}expiring text PXAT 4000000000000",
                            "RPUSH {b}list a b c",
                            "SADD {b}set a b",
                            "SADD {b}numbers 1 2",
                            "ZADD {b}zset 1.5 a -inf b",
                            "HSET {b}hash a 1 b 2",
                            "HPEXPIREAT {b}hash 4000000000000 FIELDS 1 a",
                            "PEXPIREAT {b}list 4000000000001",
                            "PFADD {b}sketch a b",
                            "XADD {b}stream 1-1 a 1",
                            "XGROUP CREATE {b}stream group 0",
                            "XREADGROUP GROUP group reader STREAMS {b}stream >",
                            "XGROUP CREATE {b}empty group $ MKSTREAM")
                    .forEach(command -> assertThat(wire.run(command)).doesNotStartWith("-"));
        }
        Map<String, String> expected = Moves.contents(source);
        assertThat(expected).hasSize(10);

        long succeeded = Long.parseLong(Clusters.info(source, "cluster_slot_migrations_succeeded"));
        Moves.move(source, target, 3290, 3310);
        assertThat(Clusters.info(source, "cluster_slot_migrations_succeeded"))
                .asLong()
                .isEqualTo(succeeded + 1);
        assertThat(source.call("GET", "{b}string")).hasToString("-MOVED 3300 " + target.address());
        assertThat(Moves.contents(source)).isEmpty();
        assertThat(Moves.contents(target)).isEqualTo(expected);
        eventually(() -> assertThat(Moves.contents(targetReplica)).isEqualTo(expected));
        eventually(() -> assertThat(Moves.contents(sourceReplica)).isEmpty());
        assertThat(Moves.outcome(target)).isEqualTo("success");
        assertThat(Moves.latest(target).get("operation").text()).isEqualTo("IMPORT");
        assertThat(Moves.latest(target).get("slot_ranges").text()).isEqualTo("3290-3310");

        Moves.move(target, source, 3300, 3300);
        assertThat(Moves.contents(source)).isEqualTo(expected);
    }

    @Test
    void largeKeysMoveWhileTheyAreWrittenTo() {
        long seed = Long.getLong("redshank.seed", 1);
        MovingWrites writes = new MovingWrites("{c}", seed);
        Server valkey = SERVERS.start(Product.VALKEY);
        try (Wire from = source.connect();
                Wire to = target.connect();
                Wire reference = valkey.connect()) {
            assertThat(from.pipeline(writes.setUp())).noneMatch(Reply::isError);
            reference.pipeline(writes.setUp());
            Moves.start(source, target, 7300, 7400);
            List<List<?>> sent = new ArrayList<>();
            boolean moved = false;
            while (!moved) {
                List<List<?>> batch =
                        Stream.<List<?>>generate(writes::next).limit(PIPELINE).toList();
                sent.addAll(batch);
                List<Reply> replies = from.pipeline(batch.stream());
                int served =
                        (int) replies.stream().filter(reply -> !reply.isError()).count();
                assertThat(replies.subList(served, PIPELINE))
                        .allMatch(reply -> reply.toString().startsWith("-MOVED"));
                assertThat(to.pipeline(batch.stream().skip(served))).noneMatch(Reply::isError);
                moved = served < PIPELINE;
                assertThat(Moves.latest(source).get("message").text()).isEmpty();
            }
            reference.pipeline(sent.stream());
            Map<String, String> expected = Contents.of(reference);
            Contents.assertEqual(Contents.of(to), expected, "the target, with seed " + seed);
            Clusters.awaitReplicaOf(targetReplica, target);
            Contents.assertEqual(Moves.contents(targetReplica), expected, "its replica");
        }
    }

    @Test
    void aMoveEndsUnderWritesThatOutrunItsLink() {
        String padding = "x".repeat(20_000);
        int slot = Moves.slotOf(source, "{f}");
        Moves.fill(source, "{f}old", 2000, "value");
        Load load = new Load(source, 100, i -> List.of("SET", "{f}" + i % 200, i + padding));
        try (load) {
            load.awaitMore(200);
            Moves.move(source, target, slot, slot);
        }
        long written = load.acknowledged();
        assertThat(target.call("DBSIZE").number()).isEqualTo(2200);
        for (long i = written - 200; i < written; i++) {
            assertThat(target.call("GET", "{f}" + i % 200).text()).isEqualTo(i + padding);
        }
    }

    @Test
    void importedKeysStayOutOfSightAndGoWhenTheMoveIsCancelled() {
        int slot = Moves.slotOf(source, "{g}");
        Moves.fill(source, "{g}", 1000, "x".repeat(5000));
        source.call("PEXPIRE", "{g}0", 600_000);
        long emptyBytes = usedBytes(target);
        try (Wire subscriber = target.connect()) {
            subscriber.call("PSUBSCRIBE", "__keyspace@0__:*");
            startStalled(slot);

            assertThat(usedBytes(target)).isGreaterThan(emptyBytes + 5_000_000);
            assertThat(target.call("DBSIZE").number()).isZero();
            assertThat(target.call("KEYS", "*").texts()).isEmpty();
            assertThat(target.call("SCAN", 0).get(1).texts()).isEmpty();
            assertThat(target.call("RANDOMKEY").isNil()).isTrue();
            assertThat(target.call("CLUSTER", "COUNTKEYSINSLOT", slot).number()).isZero();
            assertThat(target.call("INFO", "keyspace").text()).doesNotContain("db0");
            assertThat(target.call("GET", "{g}1").toString()).startsWith("-MOVED");
            assertThat(source.call("CLUSTER", "SETSLOT", slot, "STABLE")).hasToString("-ERR Slot export in progress.");
            assertThat(target.call("CLUSTER", "SETSLOT", slot, "STABLE")).hasToString("-ERR Slot import in progress.");
            assertThat(source.call("CLUSTER", "MIGRATESLOTS", "SLOTSRANGE", slot, slot, "NODE", Clusters.id(target)))
                    .hasToString("-ERR I am already migrating slot " + slot + ".");

            Clusters.ok(source, "CLUSTER", "CANCELSLOTMIGRATIONS");
            assertThat(Moves.outcome(source)).isEqualTo("cancelled");
            assertThat(Moves.outcome(target)).startsWith("failed Connection lost to source");
            // This is refused until the keys are gone.
            eventually(() -> Clusters.ok(target, "CLUSTER", "SETSLOT", slot, "STABLE"));
            assertThat(target.call("DBSIZE").number()).isZero();
            assertThat(source.call("DBSIZE").number()).isEqualTo(1000);
            Clusters.ok(target, "SET", "{a}own", 1);
            assertThat(subscriber.read().texts()).as("the first event").contains("__keyspace@0__:{a}own");
        }
    }

    @Test
    void aFlushOnEitherSideFailsTheMove() {
        int slot = Moves.slotOf(source, "{j}");
        Moves.fill(source, "{j}", 10, "value");
        startStalled(slot);
        Clusters.ok(target, "FLUSHALL");
        assertThat(Moves.outcome(target)).isEqualTo("failed Data was flushed");
        Moves.release(targetReplica);
        assertThat(Moves.outcome(source)).startsWith("failed");
        assertThat(source.call("DBSIZE").number()).isEqualTo(10);

        startStalled(slot);
        Clusters.ok(source, "FLUSHALL");
        assertThat(Moves.outcome(source)).isEqualTo("failed Data was flushed");
        Moves.release(targetReplica);
        Moves.move(source, target, slot, slot);
        assertThat(target.call("DBSIZE").number()).isZero();
    }

    @Test
    void aTargetWithoutRoomFailsTheMoveAndEvictsNothing() {
        int slot = Moves.slotOf(source, "{k}");
        Moves.fill(source, "{k}", 1000, "x".repeat(20_000));
        Moves.fill(target, "{a}", 100, "own");
        eventually(() -> assertThat(target.info("lazyfree_pending_objects")).isEqualTo("0"));
        Clusters.ok(
                target, "CONFIG", "SET", "maxmemory-policy", "allkeys-lru", "maxmemory", usedBytes(target) + 6_000_000);
        Moves.start(source, target, slot, slot);
        assertThat(Moves.outcome(source)).startsWith("failed").contains("OOM", "maxmemory");
        assertThat(target.info("evicted_keys")).isEqualTo("0");
        assertThat(target.call("DBSIZE").number()).isEqualTo(100);

        Clusters.ok(target, "CONFIG", "SET", "maxmemory", 0);
        Moves.move(source, target, slot, slot);
        assertThat(target.call("DBSIZE").number()).isEqualTo(1100);
    }

    @Test
    void waitingClientsAreSentOnAndCachesAreInvalidated() {
        int slot = Moves.slotOf(source, "{n}");
        String moved = "-MOVED " + slot + " " + target.address();
        source.call("SET", "{n}cached", 1);
        try (Wire blocked = source.connect();
                Wire subscriber = source.connect();
                Wire transaction = source.connect();
                Wire caching = source.connect()) {
            blocked.send("BLPOP", "{n}list", 0).flush();
            subscriber.call("SSUBSCRIBE", "{n}channel");
            Stream.of("WATCH {n}cached", "MULTI", "INCR {n}cached").forEach(transaction::run);
            Stream.of("HELLO 3", "CLIENT TRACKING ON", "GET {n}cached").forEach(caching::run);
            eventually(() -> assertThat(source.info("blocked_clients")).isEqualTo("1"));

            Moves.move(source, target, slot, slot);
            assertThat(blocked.read()).hasToString(moved);
            assertThat(subscriber.read().texts()).contains("sunsubscribe", "{n}channel");
            assertThat(transaction.call("EXEC")).hasToString(moved);
            assertThat(caching.read().toString()).contains("invalidate", "{n}cached");
        }
    }

    @Test
    void theLinkLogsInAsAReplicaDoes() {
        int slot = Moves.slotOf(source, "{o}");
        source.call("SET", "{o}key", "value");
        Clusters.ok(target, "ACL", "SETUSER", "mover", "on", ">secret", "+cluster|syncslots");
        Clusters.ok(source, "CONFIG", "SET", "masteruser", "mover", "masterauth", "mistaken");
        Moves.start(source, target, slot, slot);
        assertThat(Moves.outcome(source)).contains("masterauth", "WRONGPASS").doesNotContain("mistaken");

        Clusters.ok(source, "CONFIG", "SET", "masterauth", "secret");
        Moves.move(source, target, slot, slot);
        Clusters.ok(source, "CONFIG", "SET", "masteruser", "", "masterauth", "");
        assertThat(target.call("GET", "{o}key").text()).isEqualTo("value");
    }

    @Test
    void aSnapshotDuringAMoveCarriesItsHiddenKeys() {
        int slot = Moves.slotOf(source, "{r}");
        Moves.fill(source, "{r}", 500, "value");
        Map<String, String> expected = Moves.contents(source);
        Moves.stall(sourceReplica);
        Moves.start(source, target, slot, slot);
        Moves.awaitState(source, "replicating");
        Moves.awaitState(target, "waiting-for-paused");

        long syncs = Long.parseLong(target.info("sync_full"));
        Clusters.ok(targetReplica, "CLUSTER", "REPLICATE", Clusters.id(source));
        eventually(() -> assertThat(targetReplica.call("DBSIZE")).hasToString(":500"));
        Clusters.ok(targetReplica, "CLUSTER", "REPLICATE", Clusters.id(target));
        Clusters.awaitReplicaOf(targetReplica, target);
        assertThat(Long.parseLong(target.info("sync_full"))).isGreaterThan(syncs);
        eventually(() -> assertThat(targetReplica.call("DBSIZE").number()).isZero());

        Moves.release(sourceReplica);
        assertThat(Moves.outcome(source)).isEqualTo("success");
        eventually(() -> assertThat(Moves.contents(targetReplica)).isEqualTo(expected));
    }

    @Test
    void pipelinedSetSlotsAreOnDiskWhenAnsweredAndRuleOutAtomicMoves() throws IOException {
        String id = Clusters.id(target);
        try (Wire wire = source.connect()) {
            assertThat(wire.pipeline(IntStream.range(0, 200)
                            .mapToObj(slot -> List.of("CLUSTER", "SETSLOT", slot, "MIGRATING", id))))
                    .noneMatch(Reply::isError);
            assertThat(Files.readString(source.directory().resolve("nodes.conf")))
                    .contains("[199->-" + id + "]");
            assertThat(wire.call("CLUSTER", "MIGRATESLOTS", "SLOTSRANGE", 500, 500, "NODE", id))
                    .hasToString("-ERR Slots are being manually migrated");
            wire.pipeline(IntStream.range(0, 200).mapToObj(slot -> List.of("CLUSTER", "SETSLOT", slot, "STABLE")));
        }
    }

    /** Returns with every key on the target, and the hand-over waiting for the target's replica. */
    private static void startStalled(int slot) {
        Moves.stall(targetReplica);
        Moves.start(source, target, slot, slot);
        Moves.awaitState(source, "replicating");
        Moves.awaitState(target, "waiting-for-paused");
    }

    private static long usedBytes(Server node) {
        return Long.parseLong(node.info("used_memory"));
    }
}
