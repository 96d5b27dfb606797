package dev.redshank.e2e.replication;

import static dev.redshank.e2e.support.Eventually.eventually;
import static dev.redshank.e2e.support.Replicas.assertSameData;
import static dev.redshank.e2e.support.Replicas.attach;
import static dev.redshank.e2e.support.Replicas.awaitSync;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Outside a cluster: when a replica keeps its data from its primary, and when it knows that it lacks a write. */
class ProtectedDataIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @ParameterizedTest
    @EnumSource(names = {"REDSHANK", "REDSHANK_0_2_3", "REDIS", "VALKEY"})
    void aPrimaryThatRestartsEmptyIsRefusedUntilItIsNamedAgain(Product product) {
        Server primary = SERVERS.start(product, "--repl-diskless-sync-delay", "0");
        Server replica = SERVERS.redshank();
        Server chained = SERVERS.redshank();
        attach(replica, primary);
        attach(chained, replica);
        primary.call("SET", "key", "kept");
        awaitSync(chained, primary);

        primary.kill();
        primary.start();

        replica.awaitLog("refusing its data");
        primary.call("SET", "key", "written since".repeat(100));
        long attempts = pings(primary);
        eventually(() -> assertThat(pings(primary)).isGreaterThan(attempts + 1));
        assertThat(replica.info("master_sync_refusal")).isEqualTo("source_behind");
        assertThat(replica.call("GET", "key")).hasToString("$kept");

        attach(replica, primary);
        awaitSync(chained, primary);
        assertSameData(chained, primary);
        assertThat(replica.info("master_sync_refusal")).isEqualTo("none");
    }

    @Test
    void anOlderFileIsRefusedAlsoOnceThePrimaryHasWrittenMoreAndBothHaveRestarted() {
        Server primary = SERVERS.redshank();
        Server replica = SERVERS.redshank("--replicaof", Server.HOST, "" + primary.port(), "--appendonly", "yes");
        awaitSync(replica, primary);
        primary.call("SET", "key", "saved");
        primary.call("SAVE");
        primary.call("SET", "key", "kept");
        awaitSync(replica, primary);
        assertThat(replica.terminate()).isZero();

        primary.kill();
        primary.start().call("SET", "other", "x".repeat(10_000));
        primary.call("SAVE");
        primary.kill();
        primary.start();
        replica.start().awaitLog("it has restarted with less");

        assertThat(replica.call("GET", "key")).hasToString("$kept");
        replica.call("CONFIG", "SET", "replica-protect-data", "no");
        awaitSync(replica, primary);
        assertSameData(replica, primary);
    }

    @Test
    void aPrimaryThatIsKilledWithAnAofIsFollowedAgain() throws InterruptedException {
        Server primary = SERVERS.redshank("--appendonly", "yes", "--repl-ping-replica-period", "1");
        Server replica = SERVERS.redshank();
        attach(replica, primary);
        for (int round = 0; round < 3; round++) {
            Wire writer = primary.connect();
            long before = primary.call("INCR", "counter").number();
            Thread flood = Thread.startVirtualThread(() -> assertThatExceptionOfType(UncheckedIOException.class)
                    .isThrownBy(() -> writer.pipeline(Stream.generate(() -> List.of("INCR", "counter")))));
            eventually(
                    () -> assertThat(primary.call("INCR", "counter").number()).isGreaterThan(before + 5000));
            primary.kill();
            flood.join();
            primary.start();
            awaitSync(replica, primary);
        }
        assertSameData(replica, primary);
        assertThat(replica.log()).doesNotContain("refusing");
    }

    @Test
    void aReplicaResumesFromWhereverACrashCutItsAof() throws IOException {
        Server primary = SERVERS.redshank("--repl-ping-replica-period", "1");
        Server replica = SERVERS.redshank("--replicaof", Server.HOST, "" + primary.port(), "--appendonly", "yes");
        awaitSync(replica, primary);
        eventually(() -> assertThat(replica.info("aof_rewrite_in_progress")).isEqualTo("0"));
        RandomGenerator random = new SplittableRandom(1);
        Wire writer = primary.connect();
        List<String> steps = List.of(
                "INCR n",
                "RPUSH list x",
                "SELECT 1",
                "SELECT 0",
                "PUBLISH channel x",
                "MULTI;INCR n;SELECT 2;INCR n;EXEC");

        for (int round = 0; round < 5; round++) {
            Path aof;
            try (Stream<Path> files = Files.list(replica.directory().resolve("appendonlydir"))) {
                aof = files.filter(file -> file.toString().endsWith(".incr.aof"))
                        .max(Path::compareTo)
                        .orElseThrow();
            }
            long start = Files.size(aof);
            random.ints(40, 0, steps.size())
                    .forEach(step -> Stream.of(steps.get(step).split(";", -1)).forEach(writer::run));
            assertThat(writer.run("WAITAOF 0 1 0")).endsWith(":1]");
            replica.kill();
            try (FileChannel file = FileChannel.open(aof, StandardOpenOption.WRITE)) {
                file.truncate(random.nextLong(start + 200, file.size()));
            }

            awaitSync(replica.start(), primary);
            assertSameData(replica, primary);
        }
        assertThat(primary.info("sync_full")).isEqualTo("1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"STORE key new", "MULTI;INCR n;STORE key new;EXEC", "MULTI;INCR n;INCR local;EXEC"})
    void aReplicaThatCannotApplyAWriteStopsAndSaysSo(String commands) {
        Server primary = SERVERS.start(Product.REDIS, "--rename-command", "set", "store");
        Server replica = SERVERS.redshank("--replica-read-only", "no");
        attach(replica, primary);
        replica.call("RPUSH", "local", "of another type");
        // The full sync that repairs it is held back.
        primary.call("CONFIG", "SET", "repl-diskless-sync-delay", 3600);
        Wire writer = primary.connect();

        Stream.of(commands.split(";", -1)).forEach(writer::run);

        String name = commands.contains("STORE") ? "store" : "incr";
        replica.awaitLog("its command " + name + " failed here");
        assertThat(writer.run("WAIT 1 100")).isEqualTo(":0");
        assertThat(replica.connect().info())
                .containsEntry("master_sync_refusal", "apply_failed")
                .containsEntry("master_sync_failed_command", name)
                .containsEntry("slave_priority", "0");
        assertThat(replica.call("REPLICAOF", "NO", "ONE").toString())
                .startsWith("-ERR")
                .contains(name);

        primary.call("CONFIG", "SET", "repl-diskless-sync-delay", 0);
        awaitSync(replica, primary);
        assertSameData(replica, primary);
        assertThat(replica.call("REPLICAOF", "NO", "ONE")).hasToString("+OK");
    }

    @Test
    void anAofWithAWriteThatFailsLoadsOnlyOnRequest() throws IOException {
        Server node = SERVERS.create(Product.REDSHANK, "--appendonly", "yes");
        Files.writeString(
                node.directory().resolve("appendonly.aof"),
                "*4\r\n$3\r\nSET\r\n$1\r\na\r\n$1\r\n1\r\n$5\r\nNOVEL\r\n*3\r\n$3\r\nSET\r\n$1\r\nb\r\n$1\r\n2\r\n");

        node.launch().awaitLog("at offset 0", "command set failed", "aof-skip-failed-commands");
        assertThat(node.awaitExit()).isOne();

        node.withArguments("--appendonly", "yes", "--aof-skip-failed-commands", "yes")
                .start()
                .awaitLog("command set failed");
        assertThat(node.call("KEYS", "*").texts()).containsExactly("b");
    }

    /** Each attempt to sync begins with one. */
    private static long pings(Server primary) {
        return Long.parseLong(primary.info("cmdstat_ping").replaceAll("calls=(\\d+),.*", "$1"));
    }
}
