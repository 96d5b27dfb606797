package dev.redshank.e2e.server;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Namespaces;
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
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class LifecycleIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @TempDir
    Path temporary;

    @Test
    void aCopyOfTheDistributionRunsFromAnywhereAndItsPidIsTheServers() throws Exception {
        Path copy = temporary.resolve("a copy");
        assertThat(Tool.run("cp", "-r", Product.ROOT.resolve("node/target/dist"), copy)
                        .status())
                .isZero();
        Path link = Files.createSymbolicLink(temporary.resolve("server"), copy.resolve("bin/redshank-server"));
        int port = Servers.freePort();
        Process process = new ProcessBuilder(
                        link.toString(), "--port", "" + port, "--bind", Server.HOST, "--unixsocket", "node.sock")
                .directory(temporary.toFile())
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        try {
            eventually(() -> assertThat(
                            Tool.run(Product.REDIS_CLI.executable(), "-s", temporary.resolve("node.sock"), "INFO")
                                    .output())
                    .contains("process_id:" + process.pid(), "loading:0"));
            process.destroy();
            assertThat(process.waitFor()).isZero();
        } finally {
            process.destroyForcibly();
        }
    }

    @Test
    void sigtermSavesAndAFailedSaveKeepsTheNodeRunning() throws IOException {
        Server node = SERVERS.redshank("--save", "3600 1");
        node.call("SET", "kept", "yes", "EX", 1000);
        node.call("SET", "gone", "yes", "PX", 200);
        Path obstacle = Files.createDirectories(node.directory().resolve("dump.rdb/obstacle"));
        node.signal("TERM");
        node.awaitLog("Not stopping");
        assertThat(node.call("SET", "more", 1).text()).startsWith("MISCONF");
        assertThat(node.call("GET", "kept")).hasToString("$yes");

        Files.delete(obstacle);
        Files.delete(obstacle.getParent());
        eventually(() -> assertThat(node.call("EXISTS", "gone")).hasToString(":0"));
        assertThat(node.terminate()).isZero();
        assertThat(node.start().call("KEYS", "*").texts()).containsExactly("kept");
        assertThat(node.call("TTL", "kept").number()).isBetween(1L, 1000L);
    }

    @Test
    void whileItLoadsANodeAnswersLoadingReportsProgressAndStopsWithoutHarmingTheFile() {
        Server node = SERVERS.redshank("--rdbcompression", "no");
        node.connect().pipeline(IntStream.range(0, 1000).mapToObj(i -> List.of("SETRANGE", "key" + i, 20_000, "x")));
        node.call("SAVE");
        node.kill();
        node.withArguments("--key-load-delay", "50000", "--save", "1 0").launch();
        eventually(() -> assertThat(Wire.fields(node.call("INFO")).getOrDefault("loading_loaded_perc", "0.00"))
                .isNotEqualTo("0.00"));
        assertThat(node.call("GET", "key0").text()).startsWith("LOADING");
        assertThat(node.terminate()).isZero();
        assertThat(node.withArguments().start().call("DBSIZE")).hasToString(":1000");
    }

    @Test
    void theStockConfigFileOfRedisStartsANode() throws IOException {
        Path stock = Path.of("/etc/redis/redis.conf");
        Assumptions.assumeTrue(
                Files.isReadable(stock) || System.getenv("CI") != null, "Debian's redis.conf is not readable here");
        Server node =
                SERVERS.create(Product.REDSHANK, stock.toString(), "--logfile", "node.log", "--pidfile", "node.pid");
        Path pidFile = node.directory().resolve("node.pid");
        assertThat(node.launch().awaitExit())
                .as("the status of the process that put the node in the background")
                .isZero();
        eventually(() -> assertThat(pidFile).content().endsWith("\n"));
        ProcessHandle daemon = ProcessHandle.of(
                        Long.parseLong(Files.readString(pidFile).strip()))
                .orElseThrow();
        try {
            eventually(() -> assertThat(node.call("SET", "a", 1)).hasToString("+OK"));
            daemon.destroy();
            eventually(() -> assertThat(pidFile).doesNotExist());
            eventually(() -> assertThat(Files.readAllLines(node.directory().resolve("node.log")))
                    .anyMatch(line -> line.endsWith("Stopped"))
                    .filteredOn(line -> line.contains("jemalloc-bg-thread"))
                    .hasSize(1));
        } finally {
            daemon.destroyForcibly();
        }
    }

    @Test
    void aBadDirectiveOrATakenPortStopsStartUpWithTheCause() throws IOException {
        Path file = Files.writeString(temporary.resolve("node.conf"), "port 0\nmaxmemory lots\n");
        assertThat(Tool.run(Product.REDSHANK.executable(), file))
                .isEqualTo(new Tool.Result(
                        1, "redshank-server: " + file + ", line 2: maxmemory: argument must be a memory value\n"));
        Server redis = SERVERS.start(Product.REDIS);
        Tool.Result taken = Tool.run(Product.REDSHANK.executable(), "--bind", Server.HOST, "--port", redis.port());
        assertThat(taken.status()).isEqualTo(1);
        assertThat(taken.output())
                .contains("cannot listen on 127.0.0.1 port " + redis.port() + ": Address already in use");
    }

    @Test
    void aPasswordGuardsEverythingAndReachesNoLog() {
        String secret = "hunter2";
        Server node = SERVERS.redshank("--loglevel", "debug", "--slowlog-log-slower-than", "0");
        Wire admin = node.connect();
        admin.call("CONFIG", "SET", "requirepass", secret, "masterauth", secret);
        Wire wire = node.connect();
        assertThat(wire.run("GET a")).startsWith("-NOAUTH");
        assertThat(wire.run("AUTH " + secret + "x")).startsWith("-WRONGPASS");
        assertThat(wire.call("HELLO", 3, "AUTH", "default", secret).type()).isEqualTo('%');
        assertThat(node.connect().sendRaw("*1\r\n$100000\r\n").readUntilClosed())
                .contains("unauthenticated bulk length");
        assertThat(wire.run("SLOWLOG GET -1")).contains("(redacted)").doesNotContain(secret);
        node.terminate();
        assertThat(node.log()).contains("Stopped").doesNotContain(secret);
    }

    @Test
    void protectedModeRefusesOtherHostsUntilAPasswordIsSet() {
        String script = """
                ip link set lo up && ip address add 198.18.0.1/32 dev lo || exit
                "$1" --port 7000 --save '' >/dev/null & node=$!
                until "$2" -p 7000 ping 2>/dev/null | grep PONG; do kill -0 $node || exit; sleep 0.1; done
                "$2" -h 198.18.0.1 -p 7000 ping
                "$2" -p 7000 config set requirepass secret
                REDISCLI_AUTH=secret "$2" -h 198.18.0.1 -p 7000 echo welcome
                kill $node
                """;
        Namespaces.assumeAvailable();
        assertThat(Namespaces.run(script, Product.REDSHANK.executable(), Product.REDIS_CLI.executable())
                        .output())
                .containsSubsequence("PONG", "DENIED", "OK", "welcome");
    }

    @Test
    void maxmemoryRefusesOrEvictsAndAHugeFlushFreesEverything() {
        Server node = SERVERS.redshank("--maxmemory", "4mb");
        Wire wire = node.connect();
        Supplier<List<Reply>> fill = () ->
                wire.pipeline(IntStream.range(0, 30_000).mapToObj(i -> List.of("SET", "key" + i, "v".repeat(200))));
        assertThat(fill.get().getLast().text()).startsWith("OOM");
        assertThat(wire.run("STRLEN key0")).isEqualTo(":200");

        wire.run("CONFIG SET maxmemory-policy allkeys-lru");
        assertThat(fill.get()).noneMatch(Reply::isError);
        assertThat(Long.parseLong(wire.info().get("evicted_keys"))).isPositive();
        eventually(
                () -> assertThat(Long.parseLong(wire.info().get("used_memory"))).isBetween(3_000_000L, 4_200_000L));

        wire.run("FLUSHALL");
        eventually(
                () -> assertThat(Long.parseLong(wire.info().get("used_memory"))).isLessThan(100_000));
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void systemdIsToldWhenTheNodeIsReadyAndWhenItStops() {
        // The JDK has no datagram sockets in the Unix domain.
        String systemd = """
                import os, socket, subprocess, sys
                notices = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
                notices.bind(sys.argv[1])
                notices.settimeout(30)
                node = subprocess.Popen(sys.argv[2:], env=dict(os.environ, NOTIFY_SOCKET=sys.argv[1]), stdout=subprocess.DEVNULL)
                try:
                    while b'READY=1' not in notices.recv(999): pass
                finally:
                    node.terminate()
                print(notices.recv(999).decode(), node.wait())
                """;

        Tool.Result result = Tool.run(
                "python3",
                "-c",
                systemd,
                temporary.resolve("notify"),
                Product.REDSHANK.executable(),
                "--port",
                Servers.freePort(),
                "--bind",
                Server.HOST,
                "--dir",
                temporary,
                "--supervised",
                "auto",
                "--daemonize",
                "yes");

        assertThat(result.output()).isEqualToIgnoringWhitespace("STOPPING=1 0");
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aReplicaDialsFromItsSourceAddress() {
        Server primary = SERVERS.redshank();

        Replicas.attach(SERVERS.redshank("--bind-source-addr", "127.0.0.9"), primary);

        assertThat(primary.info("slave0")).contains("ip=127.0.0.9,");
    }
}
