package dev.redshank.feature.memory;

import static dev.redshank.rig.Following.awaitCaughtUp;
import static dev.redshank.rig.Following.startReplica;
import static dev.redshank.rig.Transcript.play;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MemoryLimitTest {
    @AutoClose
    private final Rig rig = new Rig();

    private static final String VALUE = "v".repeat(1000);

    @Test
    void withoutEvictionOnlyCommandsThatAddDataAreRefused() {
        play(rig.start(), """
                SET k v
                CONFIG SET maxmemory 1
                SET other v -> (error) OOM command not allowed when used memory > 'maxmemory'.
                GET k -> v
                DEL k -> 1
                CONFIG SET maxmemory 0
                SET other v -> OK
                """);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "allkeys-lru",
                "allkeys-lfu",
                "allkeys-random",
                "volatile-lru",
                "volatile-lfu",
                "volatile-random",
                "volatile-ttl"
            })
    void eachPolicyKeepsTheNodeNearTheLimit(String policy) {
        RigNode node = rig.start("maxmemory-policy " + policy);
        long limit = limitAfter(node, 200_000);
        write(node, "k", 500, " EX 1000");

        assertThat(number(node, "used_memory")).isLessThan(limit + 50_000);
        assertThat(number(node, "evicted_keys"))
                .isEqualTo(500 - node.client().number("DBSIZE"))
                .isBetween(250L, 450L);
    }

    @ParameterizedTest
    @ValueSource(strings = {"volatile-lru", "volatile-lfu", "volatile-random", "volatile-ttl"})
    void aVolatilePolicyNeverEvictsAKeyWithoutAnExpiry(String policy) {
        RigNode node = rig.start("maxmemory-policy " + policy);
        node.client().run("SET kept v", "SET volatile v EX 1000", "CONFIG SET maxmemory 1");
        assertThat(node.client().error("SET k v")).startsWith("OOM");
        assertThat(node.client().list("KEYS *")).containsExactly("kept");
    }

    @ParameterizedTest
    @ValueSource(strings = {"allkeys-lru", "allkeys-lfu", "volatile-ttl"})
    void aPolicyEvictsTheKeysThatItRanksLowest(String policy) {
        RigNode node = rig.start("maxmemory-policy " + policy, "maxmemory-samples 20", "lfu-log-factor 0");
        write(node, "hot", 100, " EX 9000");
        write(node, "cold", 300, " EX 1000");
        rig.advance(3000);
        IntStream.range(0, 300).forEach(i -> node.call("GET hot" + i % 100));
        limitAfter(node, -100_000);
        rig.advance(200);

        assertThat(number(node, "evicted_keys")).isGreaterThan(50);
        assertThat(node.client().list("KEYS hot*")).hasSizeGreaterThan(95);
    }

    @Test
    void aLoweredLimitIsReachedInTheBackground() {
        RigNode node = rig.start("maxmemory-policy allkeys-random", "maxmemory-eviction-tenacity 0");
        node.client().run("DEBUG POPULATE 10000 key 1000");
        long limit = limitAfter(node, -8_000_000);
        assertThat(node.call("SET k v")).isEqualTo("OK");
        rig.advance(500);
        assertThat(number(node, "used_memory")).isLessThan(limit + 50_000);
    }

    @Test
    void writesWaitForEvictionThatHasFallenBehind() {
        RigNode node = rig.start("maxmemory-policy allkeys-random", "maxmemory-eviction-tenacity 0");
        node.client().run("DEBUG POPULATE 30000 key 500");
        long limit = limitAfter(node, 0);
        RigClient writer = node.connect().run("PING");
        IntStream.range(0, 10).forEach(i -> writer.send("SETRANGE big" + i + " 700000 x"));
        IntStream.range(0, 10).forEach(_ -> assertThat(writer.receive()).isEqualTo(700_001L));
        assertThat(number(node, "used_memory_peak")).isLessThan(limit + 3_000_000);
    }

    @Test
    void writesWaitForAStalledDiskInsteadOfFillingMemory() {
        RigNode node = rig.start("appendonly yes", "appendfsync no", "maxmemory-policy allkeys-random");
        node.client().run("DEBUG POPULATE 300 key 100000");
        limitAfter(node, 0);
        node.setDisk(RigNode.DiskState.STALLED);
        for (int i = 0; i < 50; i++) {
            node.connect().send("EVAL \"redis.call('set', 'k', ('v'):rep(5e5))\" 0");
            rig.advance(5);
        }
        assertThat(number(node, "mem_aof_buffer")).isBetween(4_000_000L, 20_000_000L);
        assertThat(number(node, "blocked_clients")).isGreaterThan(10);

        // The rig's files cannot hold this much, so the queued writes must fail when the node ends.
        node.setDisk(RigNode.DiskState.FULL);
    }

    @Test
    void theQueueForAStalledDiskEvictsNoKey() {
        String write = "EVAL \"redis.call('set', 'k', ('v'):rep(5e5))\" 0";
        RigNode node = rig.start("appendonly yes", "appendfsync no", "maxmemory-policy allkeys-random");
        node.client().run("DEBUG POPULATE 20 key 100000", write);
        limitAfter(node, 1_500_000);
        node.setDisk(RigNode.DiskState.STALLED);
        for (int i = 0; i < 16; i++) {
            node.connect().send(write);
            rig.advance(5);
        }
        assertThat(number(node, "mem_aof_buffer")).isGreaterThan(4_000_000);
        assertThat(number(node, "evicted_keys")).isZero();
    }

    @Test
    void fullTenacityEvictsEverythingBeforeTheNextCommand() {
        RigNode node = rig.start("maxmemory-policy allkeys-random", "maxmemory-eviction-tenacity 100");
        RigClient client = node.client().run("DEBUG POPULATE 5000");
        client.sendBytes("CONFIG SET maxmemory 1\r\nDBSIZE\r\n".getBytes(US_ASCII));
        assertThat(client.receive()).isEqualTo("OK");
        assertThat(client.receive()).isEqualTo(0L);
    }

    @Test
    void aReplicaEvictsOnlyWhatItsPrimaryDoes() {
        RigNode primary = rig.start("maxmemory-policy allkeys-random", "maxmemory 100mb");
        RigNode replica = startReplica(rig, primary, "maxmemory-policy allkeys-random", "maxmemory 1");
        write(primary, "k", 100, "");
        awaitCaughtUp(rig, replica, primary);
        assertThat(replica.call("DBSIZE")).isEqualTo(100L);

        primary.client().run("CONFIG SET maxmemory 1");
        rig.await(
                "the evictions to reach the replica",
                () -> replica.call("DBSIZE").equals(0L));
        assertThat(number(replica, "evicted_keys")).isZero();
    }

    @Test
    void nothingIsEvictedWhileWritesArePaused() {
        play(rig.start("maxmemory-policy allkeys-random"), """
                SET k v
                CLIENT PAUSE 100000 WRITE
                CONFIG SET maxmemory 1
                (200 ms pass)
                DBSIZE -> 1
                CLIENT UNPAUSE
                DBSIZE -> 0
                """);
    }

    /** Sets maxmemory this far from the memory in use, and returns it. */
    private static long limitAfter(RigNode node, long bytes) {
        long limit = number(node, "used_memory") + bytes;
        node.client().run("CONFIG SET maxmemory " + limit);
        return limit;
    }

    private static void write(RigNode node, String prefix, int count, String options) {
        IntStream.range(0, count).forEach(i -> node.client().run("SET " + prefix + i + " " + VALUE + options));
    }

    private static long number(RigNode node, String field) {
        return Long.parseLong(node.info(field));
    }

    @Test
    void readsDoNotSaveAKeyFromEvictionByModificationTime() {
        RigNode node = rig.start("maxmemory-policy allkeys-lrm", "maxmemory-samples 64");
        node.client().run("SET read " + VALUE, "SET written " + VALUE);
        rig.advance(5000);
        node.client().run("GET read", "SETRANGE written 0 w");

        node.client().run("CONFIG SET maxmemory " + (number(node, "used_memory") - 1), "PING");

        assertThat(node.client().list("KEYS *")).containsExactly("written");
    }
}
