package dev.redshank.e2e.memory;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Replicas;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What a node has accepted, a node with far less heap can load and replicate. */
class SmallHeapIT {
    private static final int ARGUMENTS = 1_000_000;

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void commandsWithMoreArgumentsThanAClientMaySendAreLoadedAndReplicated() {
        Server primary = SERVERS.create(Product.REDSHANK, "--appendonly", "yes", "--auto-aof-rewrite-percentage", "0")
                .withJavaOptions("-Xmx512m")
                .start();
        Server replica =
                SERVERS.create(Product.REDSHANK).withJavaOptions("-Xmx32m").start();
        Replicas.attach(replica, primary);
        Wire wire = primary.connect();
        for (String start : List.of("RPUSH list", "SADD set", "HSET hash", "ZADD zset", "HDEL hash", "MSET", "DEL")) {
            Stream<String> numbers = IntStream.range(0, ARGUMENTS).mapToObj(Integer::toString);
            assertThat(wire.call(Stream.concat(Stream.of(start.split(" ")), numbers)
                                    .toArray())
                            .isError())
                    .isFalse();
        }
        wire.run("MULTI");
        wire.pipeline(Stream.generate(() -> List.of("INCR", "counter")).limit(ARGUMENTS / 4));
        wire.run("EXEC");

        Replicas.awaitSync(replica, primary);
        assertThat(primary.info("sync_full")).isEqualTo("1");
        primary.terminate();
        primary.withJavaOptions("-Xmx32m").start();

        for (Server node : List.of(primary, replica)) {
            assertThat(node.call("DBSIZE").number()).isEqualTo(4);
            assertThat(node.call("LINDEX", "list", ARGUMENTS - 1).text()).isEqualTo("" + (ARGUMENTS - 1));
            assertThat(node.call("SCARD", "set").number()).isEqualTo(ARGUMENTS);
            assertThat(node.call("ZSCORE", "zset", ARGUMENTS - 1).text()).isEqualTo("" + (ARGUMENTS - 2));
            assertThat(node.call("GET", "counter").text()).isEqualTo("" + ARGUMENTS / 4);
        }
    }

    @Test
    void theNamesOfAllClientsHaveALimitTogetherAndSoHasTheSlowLog() {
        Server node = SERVERS.create(Product.REDSHANK, "--slowlog-log-slower-than", "0", "--slowlog-max-len", "1000")
                .withJavaOptions("-Xmx32m")
                .start();
        List<Wire> clients = Stream.generate(node::connect).limit(100).toList();

        List<Reply> replies = clients.stream()
                .map(client -> client.call("CLIENT", "SETNAME", "n".repeat(60_000)))
                .toList();
        assertThat(replies.getLast().text()).contains("the names and transactions of all clients");

        clients.getFirst()
                .pipeline(IntStream.range(1000, 2000)
                        .mapToObj(i -> List.of("CLIENT", "SETNAME", i + "n".repeat(59_996))));
        assertThat(node.call("SLOWLOG", "LEN").number()).isBetween(10L, 100L);

        clients.getFirst().close();
        eventually(() -> assertThat(clients.getLast().call("CLIENT", "SETNAME", "n".repeat(60_000)))
                .hasToString("+OK"));
    }
}
