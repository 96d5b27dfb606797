package dev.redshank.e2e.replication;

import static dev.redshank.e2e.support.Eventually.eventually;
import static dev.redshank.e2e.support.Replicas.assertSameData;
import static dev.redshank.e2e.support.Replicas.attach;
import static dev.redshank.e2e.support.Replicas.awaitSync;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Load;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Tool;
import dev.redshank.e2e.support.Wire;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReplicationIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @ParameterizedTest
    @CsvSource({"REDSHANK,REDIS,yes", "REDSHANK,VALKEY,no", "REDIS,REDSHANK,no", "VALKEY,REDSHANK,yes"})
    void syncsUnderLoadResumesAfterABreakAndSwapsRolesWithoutAFullSync(Product first, Product second, String diskless) {
        Server primary = SERVERS.start(
                first,
                "--repl-diskless-sync",
                diskless,
                "--repl-diskless-sync-delay",
                "0",
                "--repl-backlog-size",
                "200mb");
        Server replica = SERVERS.start(second);
        try (Load load = new Load(primary, 16, ReplicationIT::someWrite)) {
            load.awaitMore(3000);
            replica.call("REPLICAOF", Server.HOST, primary.port());
            eventually(() -> assertThat(primary.call("WAIT", 1, 100)).hasToString(":1"));
            eventually(() ->
                    assertThat(replica.call("CLIENT", "KILL", "TYPE", "master")).hasToString(":1"));
            load.awaitMore(500);
        }
        awaitSync(replica, primary);
        assertSameData(replica, primary);
        assertThat(replica.call("SET", "a", "b").text()).startsWith("READONLY");
        assertThat(primary.info("sync_full") + primary.info("sync_partial_ok")).isEqualTo("11");

        assertThat(primary.call("FAILOVER")).hasToString("+OK");
        eventually(() -> assertThat(replica.call("SET", "after", "failover")).hasToString("+OK"));
        awaitSync(primary, replica);
        assertSameData(primary, replica);
        assertThat(replica.info("sync_full")).isEqualTo("0");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--save", "--appendonly"})
    void aChainResumesAfterEachOfItsNodesRestarts(String persistence) {
        String value = persistence.equals("--save") ? "3600 1" : "yes";
        List<Server> chain = SERVERS.start(2, Product.REDSHANK, persistence, value);
        Server primary = chain.get(0);
        Server middle = chain.get(1).withArguments(persistence, value, "--replicaof", Server.HOST, "" + primary.port());
        Server last = SERVERS.start(Product.REDIS);
        attach(middle, primary);
        attach(last, middle);
        Wire wire = primary.connect();
        Stream.of("SELECT 3", "SET before 1", "WAIT 1 0").forEach(wire::run);
        awaitSync(last, middle);

        assertThat(middle.terminate()).isZero();
        wire.run("SET meanwhile 1");
        awaitSync(middle.start(), primary);
        assertThat(primary.info("sync_full") + primary.info("sync_partial_ok")).isEqualTo("11");

        assertThat(primary.terminate()).isZero();
        primary.start().call("SET", "after", 1);
        awaitSync(middle, primary);
        awaitSync(last, middle);
        assertThat(primary.info("sync_full")).isEqualTo("0");
        assertThat(last.info("db3")).startsWith("keys=2,");
        assertThat(last.info("db0")).startsWith("keys=1,");
    }

    @Test
    void aReplicaHidesExpiredKeysButLeavesDeletingThemToItsPrimary() {
        List<Server> nodes =
                SERVERS.start(2, Product.REDSHANK, "--enable-debug-command", "yes", "--masterauth", "secret");
        Server primary = nodes.get(0);
        Server replica = nodes.get(1);
        Wire wire = primary.connect();
        Stream.of("CONFIG SET requirepass secret min-replicas-to-write 1", "DEBUG SET-ACTIVE-EXPIRE 0")
                .forEach(wire::run);
        assertThat(wire.run("SET brief 1")).startsWith("-NOREPLICAS");
        replica.call("REPLICAOF", Server.HOST, primary.port());
        eventually(() -> assertThat(wire.run("SET brief 1 PX 50")).isEqualTo("+OK"));
        assertThat(wire.run("WAIT 1 0")).isEqualTo(":1");
        assertThat(wire.run("WAIT 2 300")).isEqualTo(":1");

        assertThat(replica.call("GET", "brief").isNil()).isTrue();
        assertThat(replica.call("DBSIZE")).hasToString(":1");
        wire.run("DEBUG SET-ACTIVE-EXPIRE 1");
        eventually(() -> assertThat(replica.call("DBSIZE")).hasToString(":0"));
    }

    @Test
    void aReplicaServesItsOldDataDuringASyncAndKeepsItIfTheSyncBreaks() {
        Server primary = SERVERS.start(
                Product.REDIS,
                "--rdb-key-save-delay",
                "20000",
                "--repl-diskless-sync-delay",
                "0",
                "--rdbcompression",
                "no");
        primary.connect().pipeline(IntStream.range(0, 3000).mapToObj(i -> List.of("SET", "new" + i, "v".repeat(5000))));
        Server replica = SERVERS.redshank();
        replica.call("SET", "old", "data");
        replica.call("REPLICAOF", Server.HOST, primary.port());
        eventually(() -> assertThat(replica.info("async_loading")).isEqualTo("1"));
        assertThat(replica.call("KEYS", "*").texts()).containsExactly("old");

        assertThat(primary.terminate()).isZero();
        replica.awaitLog("cannot load its snapshot");
        assertThat(replica.call("KEYS", "*").texts()).containsExactly("old");
    }

    @Test
    void aReplicaThatFallsFarBehindCatchesUpFromDiskWithBoundedMemory() {
        Server primary = SERVERS.redshank("--client-output-buffer-limit", "replica 1mb 0 0");
        Server replica = SERVERS.start(Product.REDIS);
        Wire wire = primary.connect();
        byte[] value = new byte[100_000];
        new Random(1).nextBytes(value);
        wire.pipeline(IntStream.range(0, 100).mapToObj(i -> List.of("SET", "key" + i, value)));
        primary.call("CONFIG", "SET", "repl-diskless-sync-delay", 3600);
        replica.call("REPLICAOF", Server.HOST, primary.port());
        eventually(() -> assertThat(primary.info("connected_slaves")).isEqualTo("1"));
        replica.signal("STOP");
        primary.call("CONFIG", "SET", "repl-diskless-sync-delay", 0);
        eventually(() -> assertThat(primary.info("slave0")).contains("send_bulk"));

        wire.pipeline(IntStream.range(0, 600).mapToObj(i -> List.of("SETRANGE", "key" + i % 100, i, value)));
        wire.call("SET", "one big value", "v".repeat(5_000_000));
        eventually(() -> assertThat(Long.parseLong(primary.info("mem_total_replication_buffers")))
                .isLessThan(3_000_000));
        replica.signal("CONT");
        awaitSync(replica, primary);
        assertSameData(replica, primary);
        assertThat(primary.info("sync_full")).isEqualTo("1");
    }

    @Test
    void redisCliCanFetchASnapshot() {
        Server node = SERVERS.redshank();
        node.call("SET", "a", "b");
        Server redis = SERVERS.create(Product.REDIS);
        assertThat(Tool.run(
                                Product.REDIS_CLI.executable(),
                                "-p",
                                node.port(),
                                "--rdb",
                                redis.directory().resolve("dump.rdb"))
                        .status())
                .isZero();
        assertSameData(redis.start(), node);
    }

    private static List<?> someWrite(long n) {
        String key = "key" + n * 7 % 2000;
        return switch ((int) (n % 5)) {
            case 0 -> List.of("SET", key, "text ".repeat((int) (n % 50)), "EX", 10_000);
            case 1 -> List.of("APPEND", key, "!");
            case 2 -> List.of("INCRBYFLOAT", "counter" + n % 100, "0.1");
            case 3 -> List.of("PEXPIRE", key, 20_000_000);
            default -> List.of("DEL", "key" + n % 2000);
        };
    }
}
