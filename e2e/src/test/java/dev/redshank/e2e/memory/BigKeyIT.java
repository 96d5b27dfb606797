package dev.redshank.e2e.memory;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.cluster.Clusters;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Replicas;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Nodes in 512 MiB, of which one key takes all the maxmemory that the operator gives them, while that key is written to. */
@Tag("slow")
class BigKeyIT {
    private static final long LIMIT = 512 * Filler.MEGABYTE;
    private static final long MAXMEMORY = LIMIT / 4 * 3 - 100 * Filler.MEGABYTE;
    private static final long FILLED = MAXMEMORY - 12 * Filler.MEGABYTE;
    private static final String KEY = "{bar}big";
    private static final int SLOT = 5061;

    /** Each command adds element %1$d, whose text is %2$s, and then changes it. */
    enum Type {
        STRING("APPEND", "%2$s", "SETRANGE", "%1$d000 changed", "STRLEN"),
        LIST("RPUSH", "%2$s", "LSET", "%1$d changed", "LLEN"),
        SET("SADD", "%1$d%2$s", "SREM", "%1$d%2$s", "SCARD"),
        HASH("HSET", "%1$d %2$s", "HSET", "%1$d changed", "HLEN"),
        ZSET("ZADD", "%1$d %1$d%2$s", "ZINCRBY", "7 %1$d%2$s", "ZCARD"),
        STREAM("XADD", "%1$d-1 f %2$s", "XDEL", "%1$d-1", "XLEN");

        final String add;
        final String change;
        final String size;

        Type(String add, String added, String change, String changed, String size) {
            this.add = add + " " + KEY + " " + added;
            this.change = change + " " + KEY + " " + changed;
            this.size = size + " " + KEY;
        }
    }

    private static final String TEXT = "t".repeat(4000);

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    /** A soak runs every type. */
    static Stream<Type> types() {
        return Integer.getInteger("redshank.rounds", 1) > 1
                ? Stream.of(Type.values())
                : Stream.of(Type.STRING, Type.HASH);
    }

    @ParameterizedTest
    @MethodSource("types")
    void everyNodeSurvivesASaveAFullSyncAndASlotMove(Type type) throws IOException {
        try (Cgroup first = new Cgroup(LIMIT);
                Cgroup second = new Cgroup(LIMIT);
                Cgroup third = new Cgroup(LIMIT)) {
            List<Server> nodes =
                    Stream.of(first, second, third).map(BigKeyIT::launch).toList();
            try {
                Clusters.join(2, nodes);
                run(type, nodes.get(0), nodes.get(1), nodes.get(2));
                assertThat(nodes).allMatch(Server::isAlive);
            } finally {
                nodes.forEach(Server::kill);
            }
        }
    }

    private static void run(Type type, Server source, Server target, Server replica) {
        Wire wire = source.connect();
        int elements = 0;
        for (; Long.parseLong(source.info("used_memory")) < FILLED; elements += 500) {
            write(wire, type.add, IntStream.range(elements, elements + 500));
        }
        Random random = new Random(1);
        int all = elements;
        Runnable change = () -> write(wire, type.change, random.ints(5, 0, all));

        source.call("BGSAVE");
        changeUntil(change, () -> source.info("rdb_bgsave_in_progress").equals("0"));
        assertThat(source.info("rdb_last_bgsave_status")).isEqualTo("ok");

        // The replica has the key already, and no room for a second copy.
        Replicas.awaitSync(replica, source);
        source.call("CONFIG", "RESETSTAT");
        replica.signal("STOP");
        source.call("CLIENT", "KILL", "TYPE", "replica");
        wire.pipeline(Stream.generate(() -> List.of("SET", "{bar}filler", TEXT)).limit(1000));
        replica.signal("CONT");
        changeUntil(
                change,
                () -> source.info("sync_full").equals("1")
                        && replica.info("master_link_status").equals("up"));
        replica.awaitLog("Dropping the old data");

        Clusters.ok(source, "CLUSTER", "MIGRATESLOTS", "SLOTSRANGE", SLOT, SLOT, "NODE", Clusters.id(target));
        changeUntil(change, () -> wire.run(type.size).startsWith("-MOVED"));
        eventually(() -> assertThat(target.call((Object[]) type.size.split(" ")).number())
                .isGreaterThan(all / 2));
    }

    private static void changeUntil(Runnable change, BooleanSupplier done) {
        Awaitility.await()
                .atMost(Duration.ofSeconds(40))
                .pollInterval(Duration.ofMillis(5))
                .pollInSameThread()
                .until(() -> {
                    change.run();
                    return done.getAsBoolean();
                });
    }

    private static void write(Wire wire, String template, IntStream elements) {
        List<Reply> replies = wire.pipeline(
                elements.mapToObj(i -> List.of(template.formatted(i, TEXT).split(" "))));
        assertThat(replies).noneMatch(reply -> reply.isError() && !reply.text().startsWith("MOVED"));
    }

    private static Server launch(Cgroup cgroup) {
        String[] arguments = Clusters.arguments(
                "--maxmemory", "" + MAXMEMORY, "--rdbcompression", "no", "--repl-backlog-size", "1mb");
        return SERVERS.create(Product.REDSHANK, arguments)
                .withJavaOptions("")
                .withLauncher(cgroup.launcher())
                .launch();
    }
}
