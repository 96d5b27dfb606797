package dev.redshank.e2e.differential;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.cluster.Clusters;
import dev.redshank.e2e.support.Contents;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Replicas;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import dev.redshank.e2e.transfer.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The writes that Valkey has beyond Redis 7.2: the node applies them all, and passes them on as Redis 7.0's. */
class ValkeyWritesIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static final int COMMANDS_PER_FAMILY = 600;
    private static final String SQUARE = "BYPOLYGON 4 12 37 14 37 14 39 12 39";

    private static final List<String> STRING_WRITES = List.of(
            "SET balance 100 EX 1000",
            "SET balance 50 IFEQ 100 KEEPTTL",
            "SET balance 0 IFEQ 100",
            "SET word ifeq",
            "SET word get GET IFEQ ifeq",
            "SET lock me",
            "DELIFEQ lock you",
            "DELIFEQ lock me",
            "MSETEX 3 a 1 b 2 c 3 NX EX 1000",
            "MSETEX 2 a 4 d 5 KEEPTTL",
            "MSETEX 2 b 6 c 7 XX",
            "MSETEX 2 a 8 none 9 XX",
            "HSET hash f 1 g 2",
            "HGETDEL hash FIELDS 1 f");

    private static final List<String> POLYGON_WRITES = List.of(
            "GEOADD {g}places 13.36 38.11 inside 15 38 outside",
            "GEOSEARCHSTORE {g}found {g}places " + SQUARE + " STOREDIST",
            "SET {g}emptied 1",
            "GEOSEARCHSTORE {g}emptied {g}none " + SQUARE);

    /** Valkey logs this with both times, in two units, which a client may not send. */
    private static final String TWO_TIMES = "MSETEX 2 e 1 f 2 EX 1000 EX 2000";

    @Test
    void theNodeHasEveryWriteCommandAndOptionOfValkey() {
        Server valkey = SERVERS.start(Product.VALKEY);
        Server node = SERVERS.redshank();
        List<String> writes =
                valkey.call("COMMAND", "LIST", "FILTERBY", "ACLCAT", "write").texts();
        assertThat(node.call("COMMAND", "LIST").texts()).containsAll(writes).contains("msetex");
        for (String name : writes) {
            assertThat(options(node, name)).as(name).containsAll(options(valkey, name));
        }
        for (String name : List.of("msetex", "delifeq", "cluster|flushslot")) {
            assertThat(node.call("COMMAND", "INFO", name).get(0).elements().stream()
                            .map(ValkeyWritesIT::unordered))
                    .containsExactlyElementsOf(valkey.call("COMMAND", "INFO", name).get(0).elements().stream()
                            .map(ValkeyWritesIT::unordered)
                            .toList());
        }
    }

    @Test
    void aReplicaOfValkeyAndANodeThatLoadsItsAofHaveAllOfItsWrites() throws IOException {
        Server valkey = SERVERS.start(Product.VALKEY, "--appendonly", "yes", "--appendfsync", "no");
        Server replica = SERVERS.redshank();
        Replicas.attach(replica, valkey);
        // It is the judge of the random commands, since a primary keeps a few things to itself.
        Server judge = SERVERS.start(Product.VALKEY);
        Replicas.attach(judge, valkey);
        List<Generator> families = Generators.all();
        Dice dice = new Dice(Differential.FIRST_SEED);
        Wire wire = valkey.connect();
        for (int i = 0; i < families.size(); i++) {
            Generator family = families.get(i);
            wire.call("SELECT", 1 + i);
            wire.pipeline(Stream.generate(() -> family.next(dice)).limit(COMMANDS_PER_FAMILY));
        }
        Replicas.awaitSync(judge, valkey);
        judge.call("REPLICAOF", "NO", "ONE");
        valkey.call("FLUSHDB");
        write(valkey, STRING_WRITES, POLYGON_WRITES, List.of(TWO_TIMES));
        Replicas.awaitSync(replica, valkey);
        Server loader = loadAofOf(valkey, "--appendonly", "yes");

        for (Server copy : List.of(replica, loader)) {
            Replicas.assertSameData(copy, valkey);
            for (int database = 1; database <= families.size(); database++) {
                Contents.assertEqual(contents(copy, database), contents(judge, database), copy + ", " + database);
            }
        }
    }

    @Test
    void aRedisReplicaAppliesWhatTheNodeLogsForThem() {
        Server node = SERVERS.redshank();
        Server redis = SERVERS.start(Product.REDIS);
        Replicas.attach(redis, node);
        write(node, STRING_WRITES, POLYGON_WRITES);
        // This result takes several ZADD commands.
        Wire wire = node.connect();
        wire.pipeline(IntStream.range(0, 5000).mapToObj(i -> List.of("GEOADD", "many", 13 + i / 1e4, 38, "place" + i)));
        assertThat(wire.run("GEOSEARCHSTORE all many " + SQUARE)).isEqualTo(":5000");
        Replicas.awaitSync(redis, node);
        Replicas.assertSameData(redis, node);
        assertThat(redis.info("unexpected_error_replies")).isEqualTo("0");
    }

    @Test
    void aPolygonAroundAPoleFindsItsMembers() {
        Wire wire = SERVERS.redshank().connect();
        wire.run("GEOADD north -100 82 a -10 82 b 10 82 c 100 82 d 0 79 outside");
        assertThat(wire.call((Object[])
                                "GEOSEARCH north BYPOLYGON 6 -120 81 0 81 120 81 120 84 0 84 -120 84".split(" ", -1))
                        .texts())
                .containsExactlyInAnyOrder("a", "b", "c", "d");
    }

    @Test
    void eachAnnouncesWhatValkeyDoes() {
        assertThat(events(SERVERS.redshank())).hasSizeGreaterThan(30).isEqualTo(events(SERVERS.start(Product.VALKEY)));
    }

    @Test
    void aSlotThatValkeyFlushesIsEmptyOnItsReplicaInItsAofAndOnAnImportsTarget() throws IOException {
        List<Server> shard = Clusters.form(SERVERS, 1, Product.VALKEY, Product.REDSHANK);
        Server valkey = shard.getFirst();
        Clusters.ok(valkey, "CONFIG", "SET", "appendonly", "yes");
        eventually(() -> assertThat(Wire.fields(valkey.call("INFO", "persistence")))
                .containsEntry("aof_rewrite_in_progress", "0")
                .containsEntry("aof_rewrite_scheduled", "0"));
        Server target = SERVERS.start(Product.REDIS);
        importing(valkey, target, () -> flushASlot(valkey));
        Replicas.awaitSync(shard.getLast(), valkey);
        assertThat(shard.getLast().call("KEYS", "*").texts()).containsExactly("{b}kept");
        assertThat(target.call("KEYS", "*").texts()).containsExactly("{b}kept");
        for (String cluster : List.of("yes", "no")) {
            assertThat(loadAofOf(valkey, "--appendonly", "yes", "--cluster-enabled", cluster)
                            .call("KEYS", "*")
                            .texts())
                    .containsExactly("{b}kept");
        }
    }

    @Test
    void aSlotThatTheNodeFlushesIsEmptyOnARedisReplica() {
        List<Server> shard = Clusters.form(SERVERS, 1, Product.REDSHANK, Product.REDIS);
        flushASlot(shard.getFirst());
        Replicas.awaitSync(shard.getLast(), shard.getFirst());
        shard.forEach(member -> assertThat(member.call("KEYS", "*").texts()).containsExactly("{b}kept"));

        Wire valkey = SERVERS.start(Product.VALKEY, "--cluster-enabled", "yes").connect();
        Wire node = shard.getFirst().connect();
        for (String arguments : List.of("1 ASYNC", "1 sync", "1 x", "1 SYNC x", "x", "-1", "16384")) {
            assertThat(node.run("CLUSTER FLUSHSLOT " + arguments))
                    .isEqualTo(valkey.run("CLUSTER FLUSHSLOT " + arguments));
        }
    }

    @Test
    void anImportCarriesThemToAClusterOfSeveralShardsAndToRedis() {
        Server valkey = SERVERS.start(Product.VALKEY, "--repl-diskless-sync-delay", "0");
        List<Server> cluster = Clusters.ours(SERVERS, 2, 2);
        Server redis = SERVERS.start(Product.REDIS);
        importing(valkey, cluster.getFirst(), () -> {
            importing(valkey, redis, () -> write(valkey, STRING_WRITES, List.of(TWO_TIMES)));
            Replicas.assertSameData(redis, valkey);
            write(valkey, POLYGON_WRITES);
        });
        Map<String, String> copy = contents(cluster.getFirst(), 0);
        copy.putAll(contents(cluster.getLast(), 0));
        Contents.assertEqual(copy, contents(valkey, 0), "the cluster");
    }

    @SafeVarargs
    private static void write(Server server, List<String>... lists) {
        Wire wire = server.connect();
        for (List<String> commands : lists) {
            commands.forEach(
                    command -> assertThat(wire.run(command)).as(command).doesNotStartWith("-"));
        }
    }

    private static void flushASlot(Server primary) {
        Wire wire = primary.connect();
        wire.pipeline(IntStream.range(0, 5000).mapToObj(i -> List.of("SET", "{a}" + i, i)));
        wire.run("SET {b}kept 1");
        Clusters.ok(
                primary,
                "CLUSTER",
                "FLUSHSLOT",
                wire.call("CLUSTER", "KEYSLOT", "a").number());
    }

    private static void importing(Server source, Server target, Runnable writes) {
        try (Run run = Run.start("import", "--from", source, "--to", target)) {
            run.awaitOutput("following");
            writes.run();
            run.interrupt().awaitExit(0);
        }
    }

    private static Server loadAofOf(Server valkey, String... arguments) throws IOException {
        assertThat(valkey.call("CONFIG", "SET", "appendfsync", "always")).hasToString("+OK");
        Server node = SERVERS.create(Product.REDSHANK, arguments);
        Path copy = Files.createDirectory(node.directory().resolve("appendonlydir"));
        try (Stream<Path> files = Files.list(valkey.directory().resolve("appendonlydir"))) {
            for (Path file : files.toList()) {
                Files.copy(file, copy.resolve(file.getFileName()));
            }
        }
        return node.start();
    }

    private static Map<String, String> contents(Server server, int database) {
        Wire wire = server.connect();
        wire.call("SELECT", database);
        return Contents.of(wire);
    }

    private static List<String> events(Server server) {
        server.call("CONFIG", "SET", "notify-keyspace-events", "EAnm");
        Wire subscriber = server.connect();
        subscriber.run("PSUBSCRIBE *");
        write(server, STRING_WRITES, POLYGON_WRITES, List.of("PUBLISH end end"));
        return Stream.generate(subscriber::read)
                .map(Reply::toString)
                .takeWhile(event -> !event.contains("$end"))
                .toList();
    }

    private static Set<String> options(Server server, String command) {
        Set<String> tokens = new TreeSet<>();
        addTokens(server.call("COMMAND", "DOCS", command).get(1), tokens);
        // MIGRATE's empty key is described as a token.
        tokens.remove("");
        return tokens;
    }

    private static void addTokens(Reply description, Set<String> tokens) {
        Map<String, Reply> fields = description.asMap();
        if (fields.containsKey("token")) {
            tokens.add(fields.get("token").text());
        }
        if (fields.containsKey("arguments")) {
            fields.get("arguments").elements().forEach(argument -> addTokens(argument, tokens));
        }
    }

    private static Reply unordered(Reply fact) {
        return fact.sorted(1);
    }
}
