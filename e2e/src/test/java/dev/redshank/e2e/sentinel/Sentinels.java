package dev.redshank.e2e.sentinel;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;

/** Starts and asks sentinels, ours and Redis's. {@code redis-sentinel} is {@code redis-server} with {@code --sentinel}. */
final class Sentinels {
    /** Until a test has killed a server, so that a slow machine causes no failover of its own. */
    static final int PATIENT_MS = 120_000;

    private static final int IMPATIENT_MS = 1000;

    private Sentinels() {}

    /** One that is not running yet, with these lines in its file. */
    static Server create(Servers servers, Product product, String lines) {
        Server sentinel = servers.create(product);
        write(file(sentinel), lines);
        return sentinel.withArguments(file(sentinel).toString(), "--sentinel");
    }

    static String monitor(String name, Server primary, int quorum) {
        return """
                sentinel monitor %1$s %2$s %3$d %4$d
                sentinel down-after-milliseconds %1$s %5$d
                sentinel failover-timeout %1$s 8000
                """.formatted(name, Server.HOST, primary.port(), quorum, PATIENT_MS);
    }

    static Server start(Server sentinel) {
        return awaitAnswer(sentinel.launch());
    }

    /** Redis Sentinel logs no line when it is ready. */
    static Server awaitAnswer(Server sentinel) {
        eventually(
                () -> assertThat(!sentinel.isAlive() || !sentinel.call("PING").isNil())
                        .isTrue());
        assertThat(sentinel.isAlive()).as(sentinel.log()).isTrue();
        return sentinel;
    }

    /** Shortens the periods, and keeps a busy machine from causing TILT. */
    static void hurry(Wire sentinel) {
        assertThat(sentinel.run("SENTINEL DEBUG info-period 400 publish-period 200 ask-period 300"
                        + " tilt-trigger 60000 tilt-period 1"))
                .isEqualTo("+OK");
    }

    static void awaitDiscovery(Wire sentinel, String name, int replicas, int peers) {
        eventually(() -> {
            assertThat(sentinel.call("SENTINEL", "REPLICAS", name).elements())
                    .hasSize(replicas)
                    .allSatisfy(replica -> assertThat(fields(replica)).containsEntry("master-link-status", "ok"));
            assertThat(sentinel.call("SENTINEL", "SENTINELS", name).elements())
                    .hasSize(peers)
                    .allSatisfy(peer -> assertThat(fields(peer)).containsEntry("flags", "sentinel"));
        });
    }

    static void losePatience(Wire sentinel, String name) {
        setDownAfter(sentinel, name, IMPATIENT_MS);
    }

    static void setDownAfter(Wire sentinel, String name, int ms) {
        assertThat(sentinel.call("SENTINEL", "SET", name, "down-after-milliseconds", ms))
                .hasToString("+OK");
    }

    static int primaryPort(Wire sentinel, String name) {
        return (int) sentinel.call("SENTINEL", "GET-MASTER-ADDR-BY-NAME", name)
                .get(1)
                .number();
    }

    static Map<String, String> fields(Reply instance) {
        Map<String, String> fields = new LinkedHashMap<>();
        instance.asMap().forEach((name, value) -> fields.put(name, value.text()));
        return fields;
    }

    static Path file(Server sentinel) {
        return sentinel.directory().resolve("sentinel.conf");
    }

    static String read(Path file) {
        try {
            return Files.readString(file);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static void write(Path file, String text) {
        try {
            Files.writeString(file, text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
