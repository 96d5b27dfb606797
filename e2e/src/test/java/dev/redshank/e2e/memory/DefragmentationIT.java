package dev.redshank.e2e.memory;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Contents;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** On the checking allocator, with these settings, every block moves again and again. */
class DefragmentationIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void blockedClientsScriptsAndMigrationsSeeNothingOfIt() {
        Server node = SERVERS.redshank(
                "--active-defrag-ignore-bytes",
                "0",
                "--active-defrag-threshold-lower",
                "0",
                "--active-defrag-cycle-min",
                "50",
                "--hz",
                "500",
                "--busy-reply-threshold",
                "1",
                "--enable-debug-command",
                "yes");
        Wire wire = node.connect();
        wire.pipeline(IntStream.range(0, 1000).mapToObj(i -> List.of("ZADD", "zset", i % 7, "m" + i)));
        wire.run("XGROUP CREATE stream group $ MKSTREAM");
        wire.run("RPUSH target first");
        Wire reader = node.connect()
                .send("XREADGROUP", "GROUP", "group", "me", "BLOCK", 0, "STREAMS", "stream", ">")
                .flush();
        Wire mover = node.connect()
                .send("BLMOVE", "source", "target", "LEFT", "RIGHT", 0)
                .flush();
        Wire watcher = node.connect();
        watcher.run("WATCH zset");
        eventually(() -> assertThat(node.info("blocked_clients")).isEqualTo("2"));
        awaitPasses(node);

        wire.run("XADD stream 1-1 field value");
        wire.run("RPUSH source second");
        assertThat(reader.read().toString()).contains("1-1", "value");
        assertThat(mover.read().text()).isEqualTo("second");
        watcher.run("MULTI");
        assertThat(watcher.call("EXEC").isNil()).isFalse();
        awaitPasses(node);

        String script =
                "local sum = 0 for i = 0, 9999 do sum = sum + redis.call('ZRANK', KEYS[1], 'm' .. i % 1000) end return sum";
        assertThat(wire.call("EVAL", script, 1, "zset").number()).isEqualTo(10 * 999 * 1000 / 2);
        Map<String, String> expected = Contents.of(wire);
        assertThat(wire.run("DEBUG RELOAD")).isEqualTo("+OK");

        Server target = SERVERS.start(Product.VALKEY);
        target.signal("STOP");
        wire.send("MIGRATE", Server.HOST, target.port(), "", 0, 60_000, "KEYS", "zset", "stream", "target")
                .flush();
        awaitPasses(node);
        target.signal("CONT");
        assertThat(wire.read()).hasToString("+OK");
        assertThat(wire.call("DBSIZE").number()).isZero();
        Contents.assertEqual(Contents.of(target.connect()), expected, "the migrated data");
    }

    private static void awaitPasses(Server node) {
        long before = Long.parseLong(node.info("active_defrag_hits"));
        eventually(() ->
                assertThat(Long.parseLong(node.info("active_defrag_hits"))).isGreaterThan(before + 3000));
    }
}
