package dev.redshank.e2e.server;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class MigrateIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static Server node;

    @BeforeAll
    static void start() {
        node = SERVERS.redshank();
    }

    @ParameterizedTest
    @EnumSource(names = {"REDIS", "VALKEY"})
    void keysMoveToARealServerAndBack(Product product) {
        Server peer = SERVERS.start(product, "--requirepass", "secret");
        Wire theirs = peer.connect();
        Wire ours = node.connect();
        theirs.run("AUTH secret");
        Stream.of("FLUSHALL", "SET a 12345 EX 1000", "SET b " + "squeeze".repeat(100), "SET taken ours")
                .forEach(ours::run);
        theirs.run("SET taken theirs");
        String migrate = "MIGRATE 127.0.0.1 " + peer.port() + "  0 30000 AUTH ";

        assertThat(ours.run(migrate + "wrong KEYS a")).startsWith("-ERR Target instance replied with error: WRONGPASS");
        assertThat(ours.run(migrate + "secret KEYS a missing taken b")).contains("BUSYKEY");
        assertThat(ours.run("KEYS *")).isEqualTo("*[$taken]");
        assertThat(theirs.call("TTL", "a").number()).isBetween(1L, 1000L);

        assertThat(theirs.run("MIGRATE 127.0.0.1 " + node.port() + "  0 30000 KEYS a b"))
                .isEqualTo("+OK");
        assertThat(ours.call("MGET", "a", "b").texts()).containsExactly("12345", "squeeze".repeat(100));

        Stream.of("MULTI", migrate + "secret REPLACE KEYS taken", "EXISTS taken")
                .forEach(ours::run);
        assertThat(ours.run("EXEC")).isEqualTo("*[+OK, :0]");
    }

    @Test
    void whileTheTargetIsSilentReadsGoOnAndWritesWaitForTheOutcome() {
        Server peer = SERVERS.start(Product.REDIS);
        node.call("SET", "moving", 1);
        peer.call("CLIENT", "PAUSE", 60_000, "WRITE");
        Wire mover = node.connect()
                .send("MIGRATE", Server.HOST, peer.port(), "moving", 0, 60_000)
                .flush();
        eventually(() -> assertThat(peer.info("blocked_clients")).isEqualTo("1"));
        Wire writer = node.connect().send("INCR", "moving").flush();
        eventually(() -> assertThat(node.info("blocked_clients")).isEqualTo("2"));
        assertThat(node.call("GET", "moving")).hasToString("$1");

        peer.call("CLIENT", "UNPAUSE");
        assertThat(mover.read()).hasToString("+OK");
        assertThat(writer.read()).hasToString(":1");
        assertThat(peer.call("GET", "moving")).hasToString("$1");
    }

    @Test
    void aTargetThatIsDownOrTooSlowCostsNoKey() {
        Server peer = SERVERS.start(Product.REDIS);
        peer.call("CLIENT", "PAUSE", 60_000, "WRITE");
        node.call("SET", "staying", 1);
        assertThat(node.call("MIGRATE", Server.HOST, peer.port(), "staying", 0, 100)
                        .text())
                .startsWith("IOERR");
        peer.kill();
        assertThat(node.call("MIGRATE", Server.HOST, peer.port(), "staying", 0, 100)
                        .text())
                .startsWith("IOERR");
        assertThat(node.call("GET", "staying")).hasToString("$1");
    }
}
