package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.Base64;
import java.util.BitSet;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What CLUSTER MIGRATESLOTS refuses, beside Valkey and against it. */
class AtomicMigrationRefusalsIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static Server ours;
    private static Server valkey;
    private static Server other;

    @BeforeAll
    static void form() {
        List<Server> nodes =
                Clusters.form(SERVERS, 3, Product.REDSHANK, Product.VALKEY, Product.REDSHANK, Product.REDIS);
        ours = nodes.get(0);
        valkey = nodes.get(1);
        other = nodes.get(2);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SLOTSRANGE",
                "SLOTSRANGE 0",
                "SLOTSRANGE 0 1 2 NODE id",
                "SLOTS 0 1 NODE id",
                "SLOTSRANGE 5 1 NODE id",
                "SLOTSRANGE 0 20000 NODE id",
                "SLOTSRANGE a 2 NODE id",
                "SLOTSRANGE 0 5 3 7 NODE id",
                "SLOTSRANGE 16000 16001 NODE id",
                "SLOTSRANGE 0 16000 NODE id",
                "SLOTSRANGE own own NODE",
                "SLOTSRANGE own own NODE x",
                "SLOTSRANGE own own NODE self",
                "SLOTSRANGE own own NODE zzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzz",
                "SLOTSRANGE own own NODE id more",
                "SLOTSRANGE own own NODE id SLOTSRANGE",
                "SLOTSRANGE own own NODE id SLOTSRANGE own own NODE id"
            })
    void badArgumentsGetValkeysErrors(String arguments) {
        assertThat(migrate(ours, 0, arguments)).startsWith("-ERR").isEqualTo(migrate(valkey, 6000, arguments));
    }

    @Test
    void otherSoftwareInEitherShardIsRefused() {
        String advice = "Move the slots key by key";
        assertThat(migrate(other, 16_000, "SLOTSRANGE own own NODE " + Clusters.id(valkey)))
                .contains(advice, Clusters.id(valkey));
        assertThat(migrate(other, 16_000, "SLOTSRANGE own own NODE " + Clusters.id(ours)))
                .as("towards a shard with a Redis replica")
                .contains(advice);
        assertThat(migrate(ours, 0, "SLOTSRANGE own own NODE id")).as("from it").contains(advice);
        assertThat(ours.call("CLUSTER", "CANCELSLOTMIGRATIONS")).hasToString("-ERR No migrations ongoing");
        assertThat(ours.call("CLUSTER", "GETSLOTMIGRATIONS").elements()).isEmpty();
    }

    @Test
    void valkeysOwnMigrationFailsAndLosesNothing() {
        int slot = Moves.slotOf(valkey, "{c}");
        Moves.fill(valkey, "{c}", 100, "value");
        Moves.start(valkey, other, slot, slot);
        assertThat(Moves.outcome(valkey)).startsWith("failed").contains("key by key");
        assertThat(Moves.contents(valkey)).hasSize(100);
        assertThat(other.call("DBSIZE").number()).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"SET {a}elsewhere 1", "FLUSHALL", "CONFIG SET maxmemory 1", "EVAL return 1 {c}key", "END"})
    void anImportRunsNothingButWritesToItsSlots(String command) {
        BitSet slots = new BitSet();
        slots.set(Moves.slotOf(other, "{c}"));
        String record = String.join(
                " ",
                "RECEIVING",
                valkey.call("CLUSTER", "MYSHARDID").text(),
                other.call("CLUSTER", "MYSHARDID").text(),
                "0",
                Base64.getEncoder().encodeToString(slots.toByteArray()));
        String name = "%040x".formatted(command.hashCode());
        try (Wire wire = other.connect()) {
            eventually(() -> assertThat(wire.call(
                            "CLUSTER",
                            "SYNCSLOTS",
                            "REDSHANK-IMPORT",
                            name,
                            record,
                            Clusters.id(valkey),
                            Clusters.id(other)))
                    .hasToString("+OK"));
            assertThat(wire.call("CLUSTER", "SYNCSLOTS", "REDSHANK-DATA", "SET {c}key 1\r\n"))
                    .hasToString("+OK");
            assertThat(wire.call("CLUSTER", "SYNCSLOTS", "REDSHANK-DATA", command + "\r\n"))
                    .hasToString("-ERR the slot migration sent something other than a write to its slots");
        }
        assertThat(Moves.outcome(other)).startsWith("failed");
        assertThat(other.call("DBSIZE").number()).isZero();
        assertThat(Moves.latest(other).keySet())
                .containsExactly(
                        "name",
                        "operation",
                        "slot_ranges",
                        "target_node",
                        "source_node",
                        "create_time",
                        "last_update_time",
                        "last_ack_time",
                        "state",
                        "message",
                        "cow_size",
                        "remaining_repl_size");
    }

    private static String migrate(Server node, int ownSlot, String arguments) {
        try (Wire wire = node.connect()) {
            return wire.run("CLUSTER MIGRATESLOTS "
                    + arguments
                            .replace("own", "" + ownSlot)
                            .replace("self", Clusters.id(node))
                            .replace("id", Clusters.id(other)));
        }
    }
}
