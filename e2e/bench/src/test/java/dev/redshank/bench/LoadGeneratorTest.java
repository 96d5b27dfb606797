package dev.redshank.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.abort;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.Jedis;

/** Checks against real Redis that the benchmark measures real work. */
class LoadGeneratorTest {
    private static final Path CHECKOUT = Path.of("../..");
    private static final KeyRange KEYS = KeyRange.strings(2000);

    private static Server server;
    private static LoadGenerator generator;

    @BeforeAll
    static void startRedis() throws Exception {
        try {
            Machine machine = Machine.detect();
            generator = new LoadGenerator(Machine.peer(CHECKOUT, "redis-benchmark"), machine.clientCore());
            server = new Server(
                    new Contender("Redis", Machine.peer(CHECKOUT, "redis-server")),
                    machine.serverCore(),
                    "--cluster-enabled",
                    "yes");
        } catch (BenchException e) {
            if (System.getenv("CI") != null) {
                throw e;
            }
            abort(e.getMessage());
        }
        server.serve(KEYS);
    }

    @AfterAll
    static void stopRedis() throws Exception {
        if (server != null) {
            server.close();
        }
    }

    @Test
    void everyRequestFindsAKeyThatTheFillWrote() throws Exception {
        measure(Load.pipelined("GET", KEYS, "GET", KEYS.anyKey()));

        try (Jedis client = server.connect()) {
            assertThat(client.info("stats")).contains("keyspace_misses:0\r").doesNotContain("keyspace_hits:0\r");
        }
    }

    @Test
    void aFillThatIsRefusedFails() {
        assertThatThrownBy(() -> server.callForEach(KEYS, "LPUSH", List.of("element")))
                .isInstanceOf(BenchException.class)
                .hasMessageContaining("WRONGTYPE");
    }

    @Test
    void aFillWaitsForEveryReplyAndSkipsWhatIsNotChosen() {
        KeyRange streams = new KeyRange("stream:", 5000);

        server.callForEach(streams, number -> number % 2 == 0, "XADD", List.of("*", "field", "value"));

        try (Jedis client = server.connect()) {
            assertThat(client.keys("stream:*")).hasSize(2500).contains(streams.key(4998));
        }
    }

    @Test
    void errorRepliesAreNotCountedAsSpeed() {
        Load refused = Load.pipelined("INCR", KEYS, "INCR", KEYS.anyKey());

        assertThatThrownBy(() -> measure(refused))
                .isInstanceOf(BenchException.class)
                .hasMessageContaining("value is not an integer");
    }

    private static void measure(Load load) throws Exception {
        generator.measure(List.of(new LoadGenerator.Trial(server, load)), Duration.ZERO, 0.1);
    }
}
