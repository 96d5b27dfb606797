package dev.redshank.e2e.persistence;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Replicas;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Tool;
import dev.redshank.e2e.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What only Redis 8 writes: the newer state of streams, types that the node lacks, and its config and ACL files. */
class Redis8FilesIT {
    private static final List<String> STREAM_WRITES = List.of(
            "XADD s 4000000000000-1 f v",
            "XADD s IDMP p a * f v",
            "XADD s IDMP p b * f v",
            "XGROUP CREATE s g 0",
            "XREADGROUP GROUP g c STREAMS s >",
            "XNACK s g FAIL IDS 2 4000000000000-3 4000000000000-1");

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void producersAndReleasedEntriesGoBothWaysByDump() {
        Server redis = SERVERS.start(Product.REDIS_8);
        Server node = SERVERS.redshank();
        STREAM_WRITES.forEach(redis.connect()::run);

        assertThat(node.call("RESTORE", "s", 0, redis.call("DUMP", "s").text())).hasToString("+OK");
        assertThat(redis.call("RESTORE", "s", 0, node.call("DUMP", "s").text(), "REPLACE"))
                .hasToString("+OK");

        assertHasTheStream(node);
        assertHasTheStream(redis);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 20_000})
    void anImportCarriesThemInOnePieceOrInMany(int moreEntries) {
        Server redis = SERVERS.start(Product.REDIS_8, "--repl-diskless-sync-delay", "0");
        Server node = SERVERS.redshank("--proto-max-bulk-len", "1mb");
        STREAM_WRITES.forEach(redis.connect()::run);
        redis.connect()
                .pipeline(
                        IntStream.range(0, moreEntries).mapToObj(i -> List.of("XADD", "s", "*", "f", "v".repeat(200))));

        Tool.Result result = importInto(node, "redis://" + redis.address(), "--once");

        assertThat(result.status()).as(result.output()).isZero();
        assertHasTheStream(node);
    }

    @Test
    void anOrdinaryStreamOfRedis8StaysReadableByRedis7() {
        Server redis = SERVERS.start(Product.REDIS_8);
        Server node = SERVERS.redshank();
        redis.call("XADD", "s", "1-1", "f", "v");
        node.call("RESTORE", "s", 0, redis.call("DUMP", "s").text());

        Server old = SERVERS.start(Product.REDIS);
        Replicas.attach(old, node);

        Replicas.assertSameData(old, node);
    }

    @Test
    void aKeyOfAnUnknownTypeStopsALoadUnlessItMayBeLeftOut() throws IOException {
        Server redis = SERVERS.start(Product.REDIS_8);
        Stream.of("VADD vectors VALUES 2 1 2 a", "ARSET array 0 text 7 1.5", "ARINSERT array x", "SET kept v", "SAVE")
                .forEach(command -> assertThat(redis.connect().run(command)).doesNotStartWith("-"));
        Path file = redis.directory().resolve("dump.rdb");
        Server node = SERVERS.create(Product.REDSHANK);
        Files.copy(file, node.directory().resolve("dump.rdb"));

        assertThat(node.launch().awaitExit()).isOne();
        assertThat(node.log())
                .containsPattern(
                        "the key \"(vectors\": it has the module type 'vectorset'|array\": it has the type array)");
        node.withArguments("--rdb-skip-unknown-types", "yes").start();
        assertThat(node.call("KEYS", "*").texts()).containsExactly("kept");
        assertThat(node.info("rdb_last_load_keys_skipped")).isEqualTo("2");
        assertThat(node.log()).contains("Left out the key \"vectors\"", "Left out the key \"array\"");

        assertThat(importInto(node, file, "--flush").output()).contains("--skip-unknown-types");
        Tool.Result skipping = importInto(node, file, "--flush", "--skip-unknown-types");
        assertThat(skipping.status()).isEqualTo(3);
        assertThat(skipping.output()).contains("vectors", "array");
        assertThat(node.call("KEYS", "*").texts()).containsExactly("kept");
    }

    @ParameterizedTest
    @EnumSource(names = {"REDIS_8", "VALKEY"})
    void aHashWithFieldExpiryMigratesToEitherPeer(Product product) {
        Server node = SERVERS.redshank("--rdb-dialect", product == Product.VALKEY ? "redis" : "valkey");
        Server peer = SERVERS.start(product);
        node.call("HSETEX", "h", "PXAT", 4_000_000_000_000L, "FIELDS", 1, "f", "v");
        node.call("SET", "plain", "v");

        assertThat(node.call("MIGRATE", Server.HOST, peer.port(), "", 0, 5000, "KEYS", "h", "plain"))
                .hasToString("+OK");

        assertThat(node.call("DBSIZE").number()).isZero();
        assertThat(peer.call("HPEXPIRETIME", "h", "FIELDS", 1, "f").get(0).number())
                .isEqualTo(4_000_000_000_000L);
    }

    @ParameterizedTest
    @EnumSource(names = {"REDIS_8", "VALKEY"})
    void thePeersAclFilesLoad(Product product) throws IOException {
        Server peer = SERVERS.create(product, "--aclfile", "users.acl");
        Path file = Files.createFile(peer.directory().resolve("users.acl"));
        String own = product == Product.VALKEY ? "db=0,2" : "-@array -vadd";
        peer.start().connect().run("ACL SETUSER app on >secret ~app:* +@all -module|load -flushall " + own);
        assertThat(peer.call("ACL", "SAVE")).hasToString("+OK");

        Wire wire = SERVERS.redshank("--aclfile", file.toString()).connect();

        assertThat(wire.run("AUTH app secret")).isEqualTo("+OK");
        assertThat(wire.run("SET app:k v")).isEqualTo("+OK");
        assertThat(wire.run("FLUSHALL")).startsWith("-NOPERM");
        assertThat(wire.run("SELECT 1").startsWith("-NOPERM")).isEqualTo(product == Product.VALKEY);
    }

    @Test
    void theConfigFileThatShipsWithRedis8StartsANode(@TempDir Path directory) throws IOException {
        Path shipped = Product.REDIS_8.executable().toRealPath().resolveSibling("../etc/redis.conf");

        // The package names a data directory that it does not create.
        Path copy = Files.writeString(
                directory.resolve("redis.conf"), Files.readString(shipped).replaceAll("(?m)^dir .*$", ""));

        Server node = SERVERS.redshank(copy.toString(), "--pidfile", "node.pid");

        assertThat(node.call("SET", "k", "v")).hasToString("+OK");
        assertThat(node.log()).containsOnlyOnce("are ignored");
    }

    private static void assertHasTheStream(Server server) {
        Wire wire = server.connect();
        assertThat(wire.run("XADD s IDMP p b * f v")).contains("4000000000000-3");
        Reply claimed = wire.call("XREADGROUP", "GROUP", "g", "d", "COUNT", 2, "CLAIM", 3_600_000, "STREAMS", "s", ">");
        assertThat(claimed.get(0).get(1).elements().stream()
                        .map(entry -> entry.get(0).text()))
                .containsExactly("4000000000000-3", "4000000000000-1");
    }

    private static Tool.Result importInto(Server node, Object source, String... options) {
        Stream<Object> command = Stream.of(
                Product.ROOT.resolve("node/target/dist/bin/redshank"),
                "import",
                "--from",
                source,
                "--to",
                "redis://" + node.address());
        return Tool.run(Stream.concat(command, Stream.of(options)).toArray());
    }
}
