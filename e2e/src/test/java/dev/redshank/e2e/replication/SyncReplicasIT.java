package dev.redshank.e2e.replication;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Held replies, outside a cluster. A replica whose writes are paused is one that does not acknowledge. */
class SyncReplicasIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static Server primary;
    private static Server replica;

    @BeforeAll
    static void start() {
        List<Server> both = SERVERS.start(2, Product.REDSHANK, "--sync-replicas", "1");
        primary = both.get(0);
        replica = both.get(1);
    }

    @BeforeEach
    void attach() {
        replica.call("CLIENT", "UNPAUSE");
        replica.call("REPLICAOF", Server.HOST, primary.port());
        primary.call("CONFIG", "SET", "sync-replicas", 1, "sync-replicas-timeout", 3_600_000);
        eventually(() -> assertThat(primary.call("FLUSHALL")).hasToString("+OK"));
    }

    @Test
    void nobodyHearsOfAWriteBeforeTheReplicaHasIt() {
        primary.call("CONFIG", "SET", "notify-keyspace-events", "KA");
        Wire subscriber = primary.connect();
        subscriber.call("SUBSCRIBE", "__keyspace@0__:list");
        Wire blocked = primary.connect().send("BLPOP", "list", 0).flush();
        eventually(() -> assertThat(primary.info("blocked_clients")).isEqualTo("1"));

        replica.call("CLIENT", "PAUSE", 3_600_000, "WRITE");
        Wire writer = primary.connect().send("RPUSH", "list", "a", "b").flush();
        eventually(() -> assertThat(primary.info("blocked_clients")).isEqualTo("0"));
        primary.call("CONFIG", "RESETSTAT");
        Wire reader = primary.connect().send("LLEN", "list").flush();
        eventually(() -> assertThat(primary.info("cmdstat_llen")).isNotNull());
        assertThat(primary.call("PING")).hasToString("+PONG");
        assertThat(List.of(writer, reader, blocked, subscriber)).noneMatch(Wire::hasInput);

        replica.call("CLIENT", "UNPAUSE");
        assertThat(writer.read()).hasToString(":2");
        assertThat(replica.call("LRANGE", "list", 0, -1).texts()).containsExactly("b");
        assertThat(reader.read()).hasToString(":1");
        assertThat(blocked.read().texts()).containsExactly("list", "a");
        assertThat(subscriber.read().texts()).endsWith("rpush");
    }

    @Test
    void aPipelineIsAnsweredInOrder() {
        List<Reply> replies = primary.connect()
                .pipeline(
                        IntStream.range(0, 6000).mapToObj(i -> i % 2 == 0 ? List.of("INCR", "n") : List.of("ECHO", i)));
        for (int i = 0; i < replies.size(); i++) {
            assertThat(replies.get(i).text()).isEqualTo("" + (i % 2 == 0 ? i / 2 + 1 : i));
        }
        assertThat(replica.call("GET", "n")).hasToString("$3000");
    }

    @Test
    void withoutEnoughReplicasWritesAreRefusedAndCommittedDataIsServed() {
        primary.call("SET", "key", "kept");
        primary.call("SET", "brief", "x", "PX", 300);
        primary.call("CONFIG", "SET", "sync-replicas", 2);

        assertThat(primary.call("SET", "key", "refused").toString()).startsWith("-NOREPLICAS");
        assertThat(primary.call("EVAL", "return redis.call('del', 'key')", 0).toString())
                .contains("NOREPLICAS");
        assertThat(primary.info("sync_replicas_state")).isEqualTo("too_few_replicas");
        // Deleting it would be a write that nobody acknowledges, and would make every read wait.
        eventually(() -> assertThat(primary.call("EXISTS", "brief")).hasToString(":0"));
        assertThat(primary.call("GET", "key")).hasToString("$kept");
    }

    @Test
    void aWriteThatIsNotConfirmedInTimeIsUncertainAndStaysUnseen() {
        primary.call("CONFIG", "SET", "sync-replicas-timeout", 200);
        replica.call("CLIENT", "PAUSE", 3_600_000, "WRITE");
        assertThat(primary.connect().send("SET", "key", "maybe").send("PING").readUntilClosed())
                .startsWith("-UNCERTAIN")
                .doesNotContain("+");
        assertThat(primary.call("SET", "other", "x").toString()).startsWith("-NOREPLICAS");
        assertThat(primary.call("GET", "key").toString()).startsWith("-NOREPLICAS");

        replica.call("CLIENT", "UNPAUSE");
        eventually(() -> assertThat(primary.call("GET", "key")).hasToString("$maybe"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"FUNCTION LIST", "FUNCTION DUMP", "FUNCTION STATS", "MEMORY STATS", "EXEC"})
    void commandsThatDescribeTheDataWaitLikeReads(String command) {
        Wire asker = primary.connect();
        if (command.equals("EXEC")) {
            asker.run("WATCH key");
            asker.run("MULTI");
        }
        primary.call("CONFIG", "SET", "sync-replicas-timeout", 200);
        replica.call("CLIENT", "PAUSE", 3_600_000, "WRITE");
        assertThat(primary.call("SET", "key", "maybe").toString()).startsWith("-UNCERTAIN");

        assertThat(asker.run(command)).startsWith("-").contains("NOREPLICAS");
    }

    @Test
    void infoCountsOnlyConfirmedKeys() {
        primary.call("SET", "confirmed", "x");
        primary.call("CONFIG", "SET", "sync-replicas-timeout", 200);
        replica.call("CLIENT", "PAUSE", 3_600_000, "WRITE");
        assertThat(primary.call("SET", "key", "maybe").toString()).startsWith("-UNCERTAIN");

        assertThat(primary.info("db0")).startsWith("keys=1,");
        replica.call("CLIENT", "UNPAUSE");
        eventually(() -> assertThat(primary.info("db0")).startsWith("keys=2,"));
    }

    @Test
    void askingForTheStreamDoesNotReleaseAHeldReply() {
        primary.call("CONFIG", "SET", "sync-replicas-timeout", 200);
        replica.call("CLIENT", "PAUSE", 3_600_000, "WRITE");

        assertThat(primary.connect()
                        .send("SET", "key", "maybe")
                        .send("SYNC")
                        .read()
                        .toString())
                .startsWith("-UNCERTAIN");
    }

    @Test
    void aPrimaryThatIsDemotedNeverSaysOk() {
        replica.call("CLIENT", "PAUSE", 3_600_000, "WRITE");
        String replies = primary.connect()
                .send("SET", "key", "maybe")
                .send("REPLICAOF", Server.HOST, Servers.freePort())
                .readUntilClosed();
        primary.call("REPLICAOF", "NO", "ONE");

        assertThat(replies).startsWith("-UNCERTAIN").doesNotContain("+OK");
    }

    @Test
    void withAppendfsyncAlwaysOnlyAReplicaThatSyncsCounts() {
        primary.call("CONFIG", "SET", "appendonly", "yes", "appendfsync", "always");
        eventually(() -> assertThat(primary.info("sync_replicas_state")).isEqualTo("too_few_replicas"));
        assertThat(primary.call("SET", "key", "x").toString()).startsWith("-NOREPLICAS");

        replica.call("CONFIG", "SET", "appendonly", "yes", "appendfsync", "always");
        eventually(() -> assertThat(primary.call("SET", "key", "x")).hasToString("+OK"));
        List.of(primary, replica).forEach(node -> node.call("CONFIG", "SET", "appendonly", "no"));
    }
}
