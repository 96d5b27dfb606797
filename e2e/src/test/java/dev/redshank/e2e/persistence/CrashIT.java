package dev.redshank.e2e.persistence;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Load;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Kills a node at random points under load, rewrites and saves included. {@code make soak} runs many more rounds. */
class CrashIT {
    private static final int ROUNDS = Integer.getInteger("redshank.crashRounds", 5);
    private static final int WRITERS = 3;

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void noAcknowledgedWriteIsLostWithAppendfsyncAlways() {
        crashRepeatedly("always", ROUNDS);
    }

    /** The system outlives the process, so what it has been handed is safe. */
    @Test
    void killingTheProcessLosesNoAcknowledgedWriteWithEverysecEither() {
        crashRepeatedly("everysec", Math.max(2, ROUNDS / 10));
    }

    private static void crashRepeatedly(String fsync, int rounds) {
        SplittableRandom random = new SplittableRandom(Long.getLong("redshank.seed", 1));
        Server node = SERVERS.redshank(
                "--appendonly",
                "yes",
                "--appendfsync",
                fsync,
                "--auto-aof-rewrite-min-size",
                "64kb",
                "--auto-aof-rewrite-percentage",
                "10");
        node.connect().pipeline(IntStream.range(0, 5000).mapToObj(i -> List.of("SET", "ballast" + i, i)));
        for (int round = 0; round < rounds; round++) {
            List<Load> loads = IntStream.range(0, WRITERS)
                    .mapToObj(
                            writer -> new Load(node, 1 + 10 * writer, n -> List.of("APPEND", "log" + writer, n + ",")))
                    .toList();
            loads.forEach(load -> load.awaitMore(random.nextInt(1, 50)));
            node.call(random.nextBoolean() ? "BGREWRITEAOF" : "BGSAVE");
            LockSupport.parkNanos(random.nextLong(1L << random.nextInt(20, 29)));
            node.kill();
            loads.forEach(Load::close);

            Wire wire = node.start().connect();
            for (int writer = 0; writer < WRITERS; writer++) {
                List<String> found =
                        List.of(wire.call("GETDEL", "log" + writer).text().split(","));
                assertThat(found.size()).as("round %d", round).isGreaterThanOrEqualTo((int)
                        loads.get(writer).acknowledged());
                assertThat(found)
                        .isEqualTo(IntStream.range(0, found.size())
                                .mapToObj(String::valueOf)
                                .toList());
            }
            assertThat(wire.run("DBSIZE")).isEqualTo(":5000");
        }
    }
}
