package dev.redshank.e2e.persistence;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Replicas;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Tool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Data of every type goes from a real server to our node and on to a new real server, and gains keys on the way. */
class RoundTripIT {
    private static final long FUTURE_MS = 4_000_000_000_000L;

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @ParameterizedTest
    @EnumSource(names = {"REDIS", "REDIS_8", "VALKEY"})
    void byRdb(Product product) {
        Server origin = SERVERS.start(product);
        fill(origin, "a", product);
        assertThat(origin.call("SAVE")).hasToString("+OK");

        Server node = copy(origin, "dump.rdb", SERVERS.create(Product.REDSHANK));
        fill(node, "b", product);
        assertThat(node.call("SAVE")).hasToString("+OK");
        copy(node, "dump.rdb", SERVERS.create(product));
    }

    @ParameterizedTest
    @CsvSource({"REDIS,yes", "REDIS,no", "REDIS_8,yes", "REDIS_8,no", "VALKEY,yes"})
    void byAof(Product product, String rdbPreamble) {
        Server origin = SERVERS.start(
                product, "--appendonly", "yes", "--appendfsync", "always", "--aof-use-rdb-preamble", rdbPreamble);
        fill(origin, "in the base", product);
        rewrite(origin);
        fill(origin, "in an increment", product);
        // A base of commands cannot hold a pending entry that was deleted, so the origin must read its own files too.
        origin.kill();
        origin.start();

        Server node = copy(
                origin,
                "appendonlydir",
                SERVERS.create(Product.REDSHANK, "--appendonly", "yes", "--aof-use-rdb-preamble", rdbPreamble));
        rewrite(node);
        fill(node, "ours", product);
        copy(node, "appendonlydir", SERVERS.create(product, "--appendonly", "yes"));
    }

    @ParameterizedTest
    @EnumSource(names = {"REDIS", "REDIS_8", "VALKEY"})
    void byReplication(Product product) {
        Server origin = SERVERS.start(product);
        Server node = SERVERS.redshank();
        Server destination = SERVERS.start(product);
        fill(origin, "in the snapshot", product);
        Replicas.attach(node, origin);
        fill(origin, "in the stream", product);
        Replicas.awaitSync(node, origin);
        assertSame(node, origin);

        node.call("REPLICAOF", "NO", "ONE");
        Replicas.attach(destination, node);
        fill(node, "ours", product);
        Replicas.awaitSync(destination, node);
        assertSame(destination, node);
    }

    @Test
    void aSingleFileAofAndAnRdbFileBothSurviveTurningOnTheAof() throws IOException {
        Server origin = SERVERS.start(Product.REDIS);
        fill(origin, "a", Product.REDIS);
        origin.call("SAVE");
        Server fromRdb = copy(origin, "dump.rdb", SERVERS.create(Product.REDSHANK, "--appendonly", "yes"));
        fromRdb.kill();
        Files.delete(fromRdb.directory().resolve("dump.rdb"));
        assertSame(fromRdb.start(), origin);

        Server fromOldAof = SERVERS.create(Product.REDSHANK, "--appendonly", "yes");
        Path oldAof = Files.copy(
                origin.directory().resolve("dump.rdb"), fromOldAof.directory().resolve("appendonly.aof"));
        Files.writeString(oldAof, "*2\r\n$4\r\nINCR\r\n$5\r\nlater\r\n", StandardOpenOption.APPEND);
        origin.call("INCR", "later");
        assertSame(fromOldAof.start(), origin);
    }

    private static Server copy(Server from, String file, Server to) {
        assertThat(Tool.run("cp", "-r", from.directory().resolve(file), to.directory())
                        .status())
                .isZero();
        assertSame(to.start(), from);
        return to;
    }

    private static void rewrite(Server server) {
        assertThat(server.call("BGREWRITEAOF").isError()).isFalse();
        eventually(() -> assertThat(server.connect().info())
                .containsEntry("aof_rewrite_in_progress", "0")
                .containsEntry("aof_last_bgrewrite_status", "ok"));
    }

    private static void assertSame(Server copy, Server original) {
        Replicas.assertSameData(copy, original);
        assertThat(copy.call("FUNCTION", "LIST", "WITHCODE").sorted(1))
                .isEqualTo(original.call("FUNCTION", "LIST", "WITHCODE").sorted(1));
    }

    /** Small and large values of each type, with what the peer's release can hold. */
    private static void fill(Server server, String prefix, Product peer) {
        List<List<?>> commands = new ArrayList<>();
        String library = prefix.replace(' ', '_');
        commands.add(List.of(
                "FUNCTION",
                "LOAD",
                "#!lua name=" + library + "\nredis.register_function('" + library + "', function() return 1 end)"));
        for (int size : new int[] {3, 700}) {
            String key = prefix + size;
            for (int i = 1; i <= size; i++) {
                String element = i % 3 == 0 ? Long.toString(-7L << (i % 60)) : "\0\u00ff element " + i;
                commands.add(List.of("APPEND", key + " string", element));
                commands.add(List.of("RPUSH", key + " list", element));
                commands.add(List.of("SADD", key + " set", element));
                commands.add(List.of("SADD", key + " integers", i * 100));
                commands.add(List.of("HSET", key + " hash", element, i));
                commands.add(List.of("ZADD", key + " zset", i / 7.0, element));
                commands.add(List.of("PFADD", key + " hyperloglog", element));
                commands.add(List.of("XADD", key + " stream", i + "-1", i % 5 == 0 ? "other" : "field", element));
            }
            commands.add(List.of("GEOADD", key + " geo", 13.36, 38.11, "here"));
            commands.add(List.of("PEXPIREAT", key + " list", FUTURE_MS + size));
            commands.add(List.of("XGROUP", "CREATE", key + " stream", "group", "0"));
            commands.add(List.of("XGROUP", "CREATECONSUMER", key + " stream", "group", "idle"));
            commands.add(List.of(
                    "XREADGROUP", "GROUP", "group", "busy", "COUNT", size / 2 + 1, "STREAMS", key + " stream", ">"));
            commands.add(List.of("XACK", key + " stream", "group", "1-1"));
            commands.add(List.of("XDEL", key + " stream", "3-1"));
            if (peer == Product.VALKEY) {
                commands.add(List.of("HPEXPIREAT", key + " hash", FUTURE_MS, "FIELDS", 1, "\0\u00ff element 1"));
            }
        }
        assertThat(server.connect().pipeline(commands.stream())).noneMatch(Reply::isError);
    }
}
