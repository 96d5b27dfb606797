package dev.redshank.e2e.monitor;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.e2e.monitor.Pages.Page;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ProbesIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static final Page OK = new Page(200, "ok\n");

    private static Pages pages;

    @BeforeAll
    static void start() {
        pages = Pages.launch(SERVERS, "--enable-debug-command", "yes").started();
    }

    @Test
    void livenessSurvivesASlowScriptButNotAThreadThatStandsStill() {
        Wire client = pages.node().connect();
        client.run("CONFIG SET liveness-timeout 2 busy-reply-threshold 0");
        // A scrape makes the new timeout known at once.
        pages.samples();
        client.send("EVAL", "local t = redis.call('time')[1] while redis.call('time')[1] - t < 4 do end", 0)
                .flush();
        CompletableFuture<Reply> script = CompletableFuture.supplyAsync(client::read);
        Awaitility.await().atMost(Duration.ofMinutes(1)).until(() -> {
            assertThat(pages.get("/livez")).isEqualTo(OK);
            return script.isDone();
        });
        assertThat(script.join().isError()).isFalse();

        client.send("DEBUG", "SLEEP", 3.5).flush();
        eventually(() -> assertThat(pages.get("/livez").body()).startsWith("the data thread has stood still for"));
        client.read();
        client.run("CONFIG SET liveness-timeout 30");
        eventually(() -> assertThat(pages.get("/livez")).isEqualTo(OK));
    }

    @Test
    void aLoadingNodeIsLiveButNotReady() {
        Wire client = pages.node().connect();
        client.run("DEBUG POPULATE 2000 key 4000");
        client.run("CONFIG SET rdbcompression no key-load-delay 5000");
        client.send("DEBUG", "RELOAD").flush();
        eventually(() -> assertThat(pages.get("/readyz")).isEqualTo(new Page(503, "loading the data\n")));
        assertThat(pages.get("/livez")).isEqualTo(OK);
        assertThat(pages.samples()).containsEntry("redshank_loading", 1.0).containsEntry("redshank_ready", 0.0);

        pages.node().call("CONFIG", "SET", "key-load-delay", 0);
        client.read();
        eventually(() -> assertThat(pages.get("/readyz")).isEqualTo(OK));
    }

    @Test
    void aReplicaIsReadyOnceItHasSyncedAndStaysSoWithoutItsPrimary() {
        Server primary = SERVERS.start(Product.REDIS, "--enable-debug-command", "yes", "--requirepass", "held-back");
        Wire control = primary.connect();
        control.run("AUTH held-back");
        control.run("CONFIG SET repl-diskless-sync-delay 0 rdb-key-save-delay 100000 rdbcompression no");
        control.run("DEBUG POPULATE 1000 key 100000");
        pages.node().call("REPLICAOF", Server.HOST, primary.port());
        eventually(() -> assertThat(pages.get("/readyz"))
                .isEqualTo(new Page(503, "waiting for the first sync with the primary\n")));

        control.call("CONFIG", "SET", "requirepass", "");
        eventually(() -> assertThat(pages.get("/readyz"))
                .isEqualTo(new Page(503, "a full sync from the primary is under way\n")));
        assertThat(pages.get("/livez")).isEqualTo(OK);

        control.run("FLUSHALL");
        control.run("CLIENT KILL TYPE replica");
        eventually(() -> assertThat(pages.get("/readyz")).isEqualTo(OK));
        primary.kill();
        eventually(() -> assertThat(pages.samples()).containsEntry("redshank_replication_link_up", 0.0));
        assertThat(pages.get("/readyz")).isEqualTo(OK);
        pages.node().call("REPLICAOF", "NO", "ONE");
    }

    @Test
    void badRequestsGetAnErrorThatNamesTheCause() {
        assertThat(raw("GET /other HTTP/1.1\r\n\r\n"))
                .startsWith("HTTP/1.1 404")
                .contains("/metrics");
        assertThat(raw("POST /livez HTTP/1.1\r\n\r\n")).startsWith("HTTP/1.1 405");
        assertThat(raw("PING\r\n\r\n")).startsWith("HTTP/1.1 400");
        assertThat(raw("GET /livez HTTP/1.1\r\nX: " + "x".repeat(9000)))
                .startsWith("HTTP/1.1 431")
                .contains("8192");
        assertThat(raw("HEAD /livez?verbose HTTP/1.0\n\n"))
                .startsWith("HTTP/1.1 200")
                .endsWith("\r\n\r\n");
    }

    @Test
    void idleConnectionsCannotKeepAProbeOut() {
        List<Wire> idle = Stream.generate(() -> new Wire(Server.HOST, pages.port()))
                .limit(40)
                .toList();
        assertThat(pages.get("/livez")).isEqualTo(OK);
        assertThat(idle.getFirst().readUntilClosed()).isEmpty();
        idle.forEach(Wire::close);
    }

    @Test
    void thePortFollowsBindButCannotBeChanged() {
        Wire client = pages.node().connect();
        assertThat(client.call("CONFIG", "SET", "metrics-port", 1).text()).contains("immutable");
        assertThatThrownBy(() -> new Wire("127.0.0.2", pages.port())).isInstanceOf(UncheckedIOException.class);
        assertThat(client.call("CONFIG", "SET", "bind", "127.0.0.1 127.0.0.2").text())
                .isEqualTo("OK");
        new Wire("127.0.0.2", pages.port()).close();
        client.call("CONFIG", "SET", "bind", Server.HOST);
        assertThat(pages.get("/livez")).isEqualTo(OK);
    }

    @Test
    void aPortInUseStopsTheStart() {
        Server second = SERVERS.create(Product.REDSHANK, "--metrics-port", String.valueOf(pages.port()))
                .launch();
        assertThat(second.awaitExit()).isEqualTo(1);
        assertThat(second.log()).contains("port " + pages.port() + " (metrics-port): Address already in use");
    }

    private static String raw(String request) {
        try (Wire wire = new Wire(Server.HOST, pages.port())) {
            return wire.sendRaw(request).flush().readUntilClosed();
        }
    }
}
