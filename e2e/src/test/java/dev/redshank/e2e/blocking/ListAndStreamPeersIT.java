package dev.redshank.e2e.blocking;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Contents;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Lists and streams cross between our node and real servers, by replication and by DUMP. */
class ListAndStreamPeersIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static Server node;

    @BeforeAll
    static void start() {
        node = SERVERS.redshank("--repl-diskless-sync-delay", "0");
    }

    @ParameterizedTest
    @EnumSource(names = {"REDIS", "VALKEY"})
    void aRealReplicaEndsUpEqual(Product product) {
        replicate(node, SERVERS.start(product), true);
    }

    /** Real servers do not log all that moves a group's count of entries read, so that is not compared. */
    @ParameterizedTest
    @EnumSource(names = {"REDIS", "VALKEY"})
    void weFollowARealPrimary(Product product) {
        replicate(SERVERS.start(product, "--repl-diskless-sync-delay", "0"), node, false);
    }

    @ParameterizedTest
    @EnumSource(names = {"REDIS", "VALKEY"})
    void dumpsGoBothWays(Product product) {
        Server peer = SERVERS.start(product, "--sanitize-dump-payload", "yes");
        for (List<Server> pair : List.of(List.of(node, peer), List.of(peer, node))) {
            Wire from = pair.get(0).connect();
            Wire to = pair.get(1).connect();
            from.run("FLUSHALL");
            to.run("FLUSHALL");
            work(pair.get(0), "");
            for (String key : from.call("KEYS", "*").texts()) {
                assertThat(to.call("RESTORE", key, 0, from.call("DUMP", key).text()))
                        .hasToString("+OK");
            }
            assertThat(Contents.of(to)).isNotEmpty().isEqualTo(Contents.of(from));
        }
    }

    private static void replicate(Server primary, Server replica, boolean comparesProgress) {
        primary.call("FLUSHALL");
        work(primary, "copied:");
        replica.call("REPLICAOF", Server.HOST, primary.port());
        try {
            eventually(() -> assertThat(replica.info("master_link_status")).isEqualTo("up"));
            work(primary, "followed:");
            primary.call("SET", "done", 1);
            eventually(() -> assertThat(replica.call("EXISTS", "done").number()).isOne());
            assertThat(Contents.of(replica.connect())).isEqualTo(Contents.of(primary.connect()));
            if (comparesProgress) {
                assertThat(entriesRead(replica)).isEqualTo(entriesRead(primary));
            }
        } finally {
            replica.call("REPLICAOF", "NO", "ONE");
        }
    }

    private static List<String> entriesRead(Server server) {
        return server.call("XINFO", "GROUPS", "followed:stream").elements().stream()
                .map(group -> String.valueOf(group.asMap().get("entries-read")))
                .toList();
    }

    private static void work(Server server, String prefix) {
        Wire wire = server.connect();
        wire.pipeline(IntStream.range(0, 2000)
                .mapToObj(i -> List.of("RPUSH", prefix + "long", i % 3 == 0 ? i : "element" + i)));
        wire.call("RPUSH", prefix + "huge", "a", "huge".repeat(50_000), "z");
        List<String> ids = wire
                .pipeline(IntStream.range(0, 700)
                        .mapToObj(
                                i -> List.of("XADD", prefix + "stream", "MAXLEN", "~", 450, "*", "field" + i / 150, i)))
                .stream()
                .map(Reply::text)
                .toList();
        Wire waiter = server.connect();
        waiter.send("BLMOVE", prefix + "later", prefix + "short", "LEFT", "LEFT", 0)
                .flush();
        eventually(() -> assertThat(server.info("blocked_clients")).isEqualTo("1"));
        """
        RPUSH @later 1 two 3 4 5 6 7
        BLPOP @none @later 0
        BLMPOP 0 1 @later RIGHT COUNT 2
        BRPOPLPUSH @later @short 0
        XTRIM @stream MINID ~ %2$s LIMIT 100
        XGROUP CREATE @stream main 0
        XGROUP CREATE @stream quick 0
        XGROUP CREATE @empty idle $ MKSTREAM
        XREADGROUP GROUP idle nobody NOACK STREAMS @empty >
        XREADGROUP GROUP main ann COUNT 150 STREAMS @stream >
        XREADGROUP GROUP main bob COUNT 100 BLOCK 0 STREAMS @stream >
        XREADGROUP GROUP quick ann COUNT 7 NOACK STREAMS @stream >
        XDEL @stream %1$s %2$s
        XACK @stream main %3$s
        XAUTOCLAIM @stream main cat 0 - COUNT 120
        XCLAIM @stream main dan 0 %2$s %4$s FORCE RETRYCOUNT 9 LASTID %4$s
        XTRIM @stream MAXLEN 390
        """.formatted(ids.get(305), ids.get(500), ids.get(501), ids.get(690)).lines().forEach(
                line -> assertThat(wire.run(line.replace("@", prefix))).as(line).doesNotStartWith("-"));
        assertThat(waiter.read()).hasToString("$1");
    }
}
