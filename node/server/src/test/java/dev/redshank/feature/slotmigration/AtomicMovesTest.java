package dev.redshank.feature.slotmigration;

import static dev.redshank.rig.Datasets.contents;
import static dev.redshank.rig.Following.awaitCaughtUp;
import static dev.redshank.rig.RigCluster.id;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Datasets;
import dev.redshank.rig.ErrorLine;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigCluster;
import dev.redshank.rig.RigNode;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AtomicMovesTest {
    private static final int WRITE_KINDS = 14;

    @AutoClose
    private final Rig rig = new Rig();

    @ParameterizedTest
    @ValueSource(strings = {"hz 10", "appendonly yes", "sync-replicas 1"})
    void aSlotMovesWholeWhileItsLargeValuesAreWritten(String directive) {
        SlotMove move = new SlotMove(directive);
        RigClient client = move.source.client();
        Datasets.fill(client, move.tag + "large:", 9000);
        Datasets.fill(client, move.tag + "small:", 5);
        RigNode model = rig.start();
        for (Object key : client.list("KEYS *")) {
            model.client()
                    .call(List.of(
                            "RESTORE",
                            (String) key,
                            "" + Math.max(0, client.number("PEXPIRETIME " + key)),
                            client.text("DUMP " + key),
                            "ABSTTL"));
        }
        move.start();
        move.stallTarget();
        int number = 0;
        for (; number < 10 * WRITE_KINDS; number++) {
            assertThat(client.call(write(move.tag, number))).isEqualTo(model.call(write(move.tag, number)));
        }
        move.awaitState("snapshotting");

        move.target.freeze(false);
        for (; !isMoved(client.call(write(move.tag, number))); number++) {
            model.call(write(move.tag, number));
        }
        move.awaitState("success");
        awaitCaughtUp(rig, move.cluster.replica(1, 0), move.target);

        assertThat(contents(move.target)).isEqualTo(contents(model)).isEqualTo(contents(move.cluster.replica(1, 0)));
        rig.await("the source to drop its keys", () -> client.number("DBSIZE") == 0);
    }

    @Test
    void aCancelledMoveLeavesTheKeysWhereTheyWere() {
        SlotMove move = new SlotMove("hz 10");
        move.startAndStall();
        assertThat(move.source.client().error("CLUSTER SETSLOT " + move.slot + " STABLE"))
                .contains("export in progress");
        move.source.client().run("CLUSTER CANCELSLOTMIGRATIONS");
        move.target.freeze(false);
        move.awaitState("cancelled");
        move.assertNothingMoved();
    }

    @Test
    void aMoveFailsWhenItsTargetDies() {
        SlotMove move = new SlotMove("hz 10");
        move.startAndStall();
        move.target.restart();
        move.awaitState("failed");
        move.cluster.awaitOk();
        move.assertNothingMoved();
    }

    @Test
    void aMoveFailsWhenTheSourceIsFlushed() {
        SlotMove move = new SlotMove("hz 10");
        move.startAndStall();
        move.source.client().run("FLUSHALL");
        move.target.freeze(false);
        assertThat(move.awaitState("failed").get("message")).asString().contains("flushed");
    }

    @Test
    void aMoveFailsBeforeItPushesTheTargetOverItsLimit() {
        SlotMove move = new SlotMove("hz 10");
        move.source.client().run("DEBUG POPULATE 3000 " + move.tag + " 1000");
        move.target.call("CONFIG SET maxmemory " + (Long.parseLong(move.target.info("used_memory")) + 1_000_000));
        move.start();
        assertThat(move.awaitState("failed").get("message")).asString().contains("OOM");
        move.assertNothingMoved();
    }

    @Test
    void aRefusedLoginDoesNotRepeatThePassword() {
        SlotMove move = new SlotMove("hz 10");
        move.source.call("CONFIG SET masteruser nobody masterauth the-password");
        move.start();
        assertThat(move.awaitState("failed").get("message"))
                .asString()
                .contains("WRONGPASS")
                .doesNotContain("the-password");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            MIGRATESLOTS SLOTS 1 2 NODE x                                | syntax error
            MIGRATESLOTS SLOTSRANGE NODE x                               | No slot ranges specified
            MIGRATESLOTS SLOTSRANGE 1 2 3                                | No end slot
            MIGRATESLOTS SLOTSRANGE\0 1 2 3                              | No end slot
            MIGRATESLOTS SLOTSRANGE 2 1 NODE x                           | is greater than end slot
            MIGRATESLOTS SLOTSRANGE 1 5 4 6 NODE x                       | overlaps with previous range 1-5
            MIGRATESLOTS SLOTSRANGE 1 5 NODE x SLOTSRANGE 5 6 NODE y     | Slot ranges in migrations overlap
            MIGRATESLOTS SLOTSRANGE 1 5 NODE                             | syntax error
            SYNCSLOTS ESTABLISH                                          | works only between Redshank nodes
            SYNCSLOTS REDSHANK-DATA x                                    | The import has ended
            SYNCSLOTS REDSHANK-IMPORT a b c d                            | syntax error
            """)
    void badRequestsNameTheirFault(String subcommand, String fault) {
        assertThat(rig.start("cluster-enabled yes").client().error("CLUSTER " + subcommand))
                .contains(fault);
    }

    @Test
    void aMoveToANodeThatHasJustBeenMetSucceedsOrFailsAtOnce() {
        RigNode source = new RigCluster(rig, 1, 0).primary(0);
        RigNode target = rig.start("cluster-enabled yes");
        String start = "CLUSTER MIGRATESLOTS SLOTSRANGE 0 0 NODE " + RigCluster.id(target);
        RigClient client = source.client().run("CLUSTER MEET 127.0.0.1 " + target.port());
        for (int tries = 0; client.call(start) instanceof ErrorLine; tries++) {
            assertThat(tries).isLessThan(100_000);
        }
        rig.advance(5000);

        assertThat(RigClient.pairs((List<?>)
                                client.list("CLUSTER GETSLOTMIGRATIONS").getFirst())
                        .get("state"))
                .isIn("success", "failed");
    }

    private static boolean isMoved(Object reply) {
        return reply instanceof ErrorLine error && error.text().startsWith("MOVED");
    }

    /** Writes of every kind, at places that the copy has passed and at places that it has not. */
    private static String write(String tag, int number) {
        String large = tag + "large:";
        int place = number * 617 % 8000;
        return switch (number % WRITE_KINDS) {
            case 0 -> "SETRANGE " + large + "string " + place * 20 + " changed";
            case 1 -> "LPUSH " + large + "list front" + number;
            case 2 -> "LSET " + large + "list " + place + " changed";
            case 3 -> "RPOP " + large + "list";
            case 4 -> "SREM " + large + "set member-" + place;
            case 5 -> "SADD " + large + "set new" + number;
            case 6 -> "HSET " + large + "hash member-" + (place + 1) + " changed";
            case 7 -> "HDEL " + large + "hash member-" + (place + 1);
            case 8 -> "ZINCRBY " + large + "zset 1 member-" + place;
            case 9 -> "ZREM " + large + "zset member-" + place;
            case 10 -> "XADD " + large + "stream " + (10_000 + number) + "-1 field new";
            case 11 -> "XDEL " + large + "stream " + (place / 20 + 3) + "-1";
            case 12 -> "DEL " + tag + "small:set";
            default -> "INCR " + tag + "counter" + number;
        };
    }

    /** The move of one slot from the first shard to the second. */
    private final class SlotMove {
        final RigCluster cluster;
        final RigNode source;
        final RigNode target;
        final String tag;
        final long slot;

        SlotMove(String directive) {
            cluster = new RigCluster(rig, 2, 1, directive, "cluster-node-timeout 15000");
            source = cluster.primary(0);
            target = cluster.primary(1);
            tag = cluster.tagOf(0);
            slot = source.client().number("CLUSTER KEYSLOT " + tag);
            rig.await(
                    "the shards to take writes",
                    () -> "OK".equals(source.call("SET " + tag + " v"))
                            && Long.valueOf(0).equals(target.call("DEL " + cluster.tagOf(1))));
        }

        void start() {
            source.client().run("CLUSTER MIGRATESLOTS SLOTSRANGE " + slot + " " + slot + " NODE " + id(target));
        }

        void startAndStall() {
            source.client().run("DEBUG POPULATE 3000 " + tag + " 1000");
            start();
            stallTarget();
        }

        /** Freezes the target when it has some of the keys. */
        void stallTarget() {
            rig.await("the first keys to arrive", () -> heldKeys(target) > 0);
            target.freeze(true);
        }

        Map<Object, Object> awaitState(String state) {
            rig.await("the state " + state, () -> state.equals(job().get("state")));
            return job();
        }

        void assertNothingMoved() {
            assertThat(source.call("GET " + tag)).isEqualTo("v");
            assertThat(source.call("DBSIZE")).isEqualTo(3001L);
            rig.await(
                    "the second shard to drop what it got",
                    () -> heldKeys(target) + heldKeys(cluster.replica(1, 0)) == 0);
        }

        /** Counts the keys that are hidden from clients too. */
        private int heldKeys(RigNode node) {
            return node.keyspace().database(0).keysInSlot((int) slot);
        }

        private Map<Object, Object> job() {
            return RigClient.pairs(
                    (List<?>) source.client().list("CLUSTER GETSLOTMIGRATIONS").getFirst());
        }
    }
}
