package dev.redshank.e2e.memory;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Replicas;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collections;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Nodes with their real allocator and compiler, each in 256 MiB, with the maxmemory that the operator gives them. */
class ContainerIT {
    private static final long MEGABYTE = Filler.MEGABYTE;
    private static final long LIMIT = 256 * MEGABYTE;
    private static final long MAXMEMORY = LIMIT / 4 * 3 - 100 * MEGABYTE;

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void neitherSideOfAFullSyncIsKilledWhileItIsOverfilled() throws IOException {
        try (Cgroup first = new Cgroup(LIMIT);
                Cgroup second = new Cgroup(LIMIT)) {
            List<Server> nodes = List.of(launch(first), launch(second));
            try {
                nodes.forEach(Server::awaitReady);
                overfill(nodes.get(0), nodes.get(1));
                withstandGreedyClients(nodes.get(0));
            } finally {
                nodes.forEach(Server::kill);
            }
        }
    }

    @Test
    void thousandsOfClientsTogetherDoNotGetTheNodeKilled() throws IOException {
        String text = "m".repeat(100_000);
        try (Cgroup cgroup = new Cgroup(LIMIT)) {
            Server node = SERVERS.create(Product.REDSHANK)
                    .withJavaOptions("")
                    .withLauncher(
                            Stream.concat(Stream.of("env", "REDSHANK_FIT_MAXMEMORY=yes"), Stream.of(cgroup.launcher()))
                                    .toArray(String[]::new))
                    .start();
            try {
                assertThat(node.info("maxmemory")).isEqualTo("" + MAXMEMORY);
                List<Wire> clients = Stream.generate(node::connect).limit(3000).toList();
                clients.forEach(client -> client.run("SUBSCRIBE news"));

                node.call("PUBLISH", "news", text);
                clients.forEach(
                        client -> assertThat(client.read().get(2).text()).hasSameSizeAs(text));

                clients.forEach(client ->
                        client.sendRaw("*2\r\n$4\r\nPING\r\n$200000\r\n" + text).flush());
                node.awaitLog("clients hold more memory than the container");
                assertThat(node.call("PING")).hasToString("+PONG");
            } finally {
                node.kill();
            }
        }
    }

    private static void overfill(Server primary, Server replica) {
        new Filler(replica).add(MAXMEMORY, 3000);
        Filler filler = new Filler(primary);
        filler.add(MAXMEMORY, 5000);

        // The replica stops before its snapshot begins, so the primary keeps both old values and the new stream for it.
        primary.call("CONFIG", "SET", "repl-diskless-sync-delay", 3600);
        replica.call("REPLICAOF", Server.HOST, primary.port());
        eventually(() -> assertThat(primary.info("slave0")).contains("state=wait_bgsave"));
        replica.signal("STOP");
        primary.call("CONFIG", "SET", "repl-diskless-sync-delay", 0);
        eventually(() -> assertThat(primary.info("slave0")).contains("state=send_bulk"));
        Wire wire = primary.connect();
        String value = "v".repeat(20_000);
        wire.pipeline(
                LongStream.range(0, 2 * MAXMEMORY / value.length()).mapToObj(i -> List.of("SET", "new" + i, value)));
        assertThat(primary.info("slave0")).contains("state=send_bulk");
        replica.signal("CONT");
        filler.add(MAXMEMORY, 9000);

        Replicas.awaitSync(replica, primary);
        assertThat(primary.info("sync_full")).isEqualTo("1");
        replica.awaitLog("Dropping the old data");
        assertThat(replica.call("KEYS", "*").texts().stream().sorted().toList())
                .hasSizeGreaterThan(5000)
                .isEqualTo(primary.call("KEYS", "*").texts().stream().sorted().toList());
    }

    private static void withstandGreedyClients(Server node) {
        Wire wire = node.connect();
        wire.call("SETRANGE", "big", 4 * MEGABYTE, "x");
        Object[] hugeReply = Stream.concat(Stream.of("MGET"), Collections.nCopies(100, "big").stream())
                .toArray();
        assertThat(node.connect().send(hugeReply).readUntilClosed()).isEmpty();

        wire.call("SETRANGE", "big", 4 * MEGABYTE, "x");
        node.connect().sendRaw("GET big\r\n".repeat(100)).flush();
        eventually(() -> assertThat(node.info("client_output_buffer_limit_disconnections"))
                .isEqualTo("2"));

        assertThatThrownBy(() -> {
                    Wire sender = node.connect().sendRaw("*3\r\n$3\r\nSET\r\n$1\r\nk\r\n$" + LIMIT + "\r\n");
                    String megabyte = "v".repeat((int) MEGABYTE);
                    LongStream.range(0, LIMIT / MEGABYTE).forEach(_ -> sender.sendRaw(megabyte));
                })
                .isInstanceOf(UncheckedIOException.class);
        node.awaitLog("its input does not fit");

        String hog = "local all = {} for i = 1, 1e9 do all[i] = string.rep('x', 100000) .. i end";
        assertThat(wire.call("EVAL", hog, 0).text()).contains("not enough memory");
        assertThat(wire.run("SET small value")).isEqualTo("+OK");
    }

    private static Server launch(Cgroup cgroup) {
        return SERVERS.create(
                        Product.REDSHANK,
                        "--maxmemory",
                        "" + MAXMEMORY,
                        "--maxmemory-policy",
                        "allkeys-random",
                        "--rdbcompression",
                        "no")
                .withJavaOptions("")
                .withLauncher(cgroup.launcher())
                .launch();
    }
}
