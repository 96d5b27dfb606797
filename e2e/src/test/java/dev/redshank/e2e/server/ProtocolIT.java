package dev.redshank.e2e.server;

import static dev.redshank.e2e.support.Eventually.eventually;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Tool;
import dev.redshank.e2e.support.Wire;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ProtocolIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static Server node;
    private static Server redis;

    @BeforeAll
    static void start() {
        node = SERVERS.redshank();
        redis = SERVERS.start(Product.REDIS);
    }

    static Stream<String> conversations() {
        return Stream.of(
                "PING\r\n\r\n  echo \"a\\x41\\n\"  \nECHO 'it\\'s'\r\n*0\r\n*-1\r\nPING\n",
                "*1\r\n$4\r\nPING\r\n*abc\r\nPING\r\n",
                "*3000000000\r\n",
                "*1\r\n+PING\r\n",
                "*1\r\n$-5\r\n",
                "*1\r\n$04\r\nPING\r\n",
                "*1\r\n$600000000\r\n",
                "ECHO \"unclosed\r\n",
                "ECHO \"a\"b\r\n",
                "x".repeat(65_600),
                "*" + "1".repeat(65_600),
                "*1\r\n$" + "1".repeat(65_600),
                "*2\r\n$4\r\nECHO\r\n$5\r\nab",
                "*2\r\n$6\r\nno\r\npe\r\n$1\r\nx\r\nGET\r\nCONFIG\r\nCONFIG nope\r\nCONFIG GET\r\n",
                "POST / HTTP/1.1\r\nPING\r\n",
                "QUIT\r\nPING\r\n",
                "CLIENT REPLY SKIP\r\nECHO 1\r\nECHO 2\r\nCLIENT REPLY OFF\r\nECHO 3\r\nCLIENT REPLY ON\r\nECHO 4\r\n",
                "HELLO 4\r\nHELLO x\r\nHELLO 2 AUTH a\r\nAUTH x\r\nCLIENT SETNAME \"a b\"\r\nSELECT 16\r\nSELECT 15\r\nRESET\r\n",
                "EXEC\r\nMULTI\r\nMULTI\r\nSET t 1\r\nINCR t\r\nAPPEND t x\r\nINCR t\r\nEXEC\r\nMULTI\r\nGET\r\nSET t 2\r\nEXEC\r\nGET t\r\n",
                "WATCH w\r\nSET w 1\r\nMULTI\r\nWATCH w\r\nGET w\r\nEXEC\r\nWATCH w\r\nMULTI\r\nSAVE\r\nDISCARD\r\nDISCARD\r\n");
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("conversations")
    void answersByteForByteAsRedisDoes(String bytes) {
        Wire bystander = node.connect();
        assertThat(node.connect().sendRaw(bytes).finishSending().readUntilClosed())
                .isEqualTo(redis.connect().sendRaw(bytes).finishSending().readUntilClosed());
        assertThat(bystander.run("PING")).isEqualTo("+PONG");
    }

    @Test
    void aDeclaredLengthReservesNoMemory() {
        long before = Long.parseLong(node.info("used_memory"));
        for (int i = 0; i < 20; i++) {
            node.connect().sendRaw("*1000000\r\n$500000000\r\nabc").flush();
        }
        eventually(() -> assertThat(node.call("CLIENT", "LIST").text().split("qbuf=25 ", -1))
                .hasSize(21));
        assertThat(Long.parseLong(node.info("used_memory")) - before).isLessThan(100_000);
    }

    @Test
    void largeValuesAndLongPipelinesArriveWhole() {
        byte[] value = new byte[20_000_000];
        new Random(1).nextBytes(value);
        Wire wire = node.connect().send("SET", "big", value).send("GET", "big").send("DEL", "big");
        IntStream.range(0, 50_000).forEach(_ -> wire.send("INCR", "counter"));
        assertThat(wire.read()).hasToString("+OK");
        assertThat(Arrays.equals(wire.read().text().getBytes(ISO_8859_1), value))
                .isTrue();
        assertThat(wire.read()).hasToString(":1");
        assertThat(IntStream.rangeClosed(1, 50_000).allMatch(i -> wire.read().number() == i))
                .isTrue();
    }

    @Test
    void requestsThatWouldFillASmallHeapCostOnlyThemselves() {
        Server small = SERVERS.create(Product.REDSHANK)
                .withJavaOptions("-Xmx32m -XX:TieredStopAtLevel=1")
                .start();
        Wire wire = small.connect();
        String huge = "k".repeat(40_000_000);
        Stream.of("MONITOR", "PSUBSCRIBE *", "WATCH a")
                .forEach(command -> small.connect().run(command));
        Stream.of("CONFIG SET notify-keyspace-events KEA", "CLIENT TRACKING ON").forEach(wire::run);
        assertThat(wire.call("SET", huge, huge)).hasToString("+OK");
        assertThat(wire.call("STRLEN", huge).number()).isEqualTo(huge.length());
        for (String command : List.of("KEYS", "WATCH", "SUBSCRIBE", "INFO")) {
            assertThat(wire.call(command, huge).isError()).as(command).isTrue();
        }
        assertThat(wire.call(huge).text()).startsWith("ERR unknown command");
        assertThat(small.connect().sendRaw("*5000000\r\n").readUntilClosed()).contains("invalid multibulk length");
        assertThat(wire.call("DEL", huge)).hasToString(":1");
    }

    @Test
    void aClientOverItsBufferLimitsIsClosedAlone() {
        Server limited = SERVERS.redshank(
                "--client-query-buffer-limit",
                "1mb",
                "--client-output-buffer-limit",
                "normal 1mb 0 0",
                "--maxclients",
                "4");
        Wire good = limited.connect();
        good.call("SET", "k", "v".repeat(300_000));
        assertThat(limited.connect().send("MGET", "k", "k", "k", "k", "k").readUntilClosed())
                .isEmpty();
        assertThatThrownBy(() -> limited.connect().call("SET", "k", "v".repeat(2_000_000)))
                .isInstanceOf(UncheckedIOException.class);
        assertThat(good.info())
                .containsEntry("client_output_buffer_limit_disconnections", "1")
                .containsEntry("client_query_buffer_limit_disconnections", "1");

        List<Wire> others = Stream.generate(limited::connect)
                .limit(3)
                .peek(wire -> wire.run("PING"))
                .toList();
        assertThat(limited.connect().read()).hasToString("-ERR max number of clients reached");
        assertThat(others.getLast().run("PING")).isEqualTo("+PONG");
        assertThat(good.run("CONFIG SET maxclients 100")).isEqualTo("+OK");
    }

    @Test
    void everyCommandIsDescribedAsValkeyOrRedisDescribesIt() {
        List<Map<String, Reply>> peers = Stream.of(SERVERS.start(Product.VALKEY), SERVERS.start(Product.REDIS_8), redis)
                .map(ProtocolIT::commands)
                .toList();
        List<String> differences = new ArrayList<>();
        commands(node).forEach((name, ours) -> {
            for (int field = 1; field <= 6; field++) {
                int index = field;
                if (peers.stream()
                        .noneMatch(peer -> peer.containsKey(name)
                                && essence(peer.get(name).get(index)).equals(essence(ours.get(index))))) {
                    differences.add(name + " " + ours.get(index) + " "
                            + peers.stream()
                                    .map(peer -> peer.containsKey(name)
                                            ? peer.get(name).get(index)
                                            : "")
                                    .toList());
                }
            }
        });
        // Valkey guards this one with a directive instead of the admin flag.
        differences.removeIf(difference -> difference.startsWith("client|import-source "));
        // Neither has this one.
        differences.removeIf(difference -> difference.startsWith("cluster|lease "));
        assertThat(differences).isEmpty();
    }

    @Test
    void connectionsThatWaitAreAcceptedTogether() {
        Server busy = SERVERS.redshank("--enable-debug-command", "yes");
        Wire sleeper = busy.connect();
        Wire observer = busy.connect();
        assertThat(observer.run("PING")).isEqualTo(sleeper.run("PING"));

        sleeper.send("DEBUG", "SLEEP", "1").flush();
        IntStream.range(0, 40).forEach(_ -> busy.connect());

        assertThat(Integer.parseInt(observer.info().get("connected_clients"))).isGreaterThanOrEqualTo(42);
    }

    @Test
    void redisCliCanReadTheDocumentationOfEveryCommand() {
        Map<String, Reply> docs = node.call("COMMAND", "DOCS").asMap();
        assertThat(docs).hasSize((int) node.call("COMMAND", "COUNT").number());
        docs.forEach((name, doc) ->
                assertThat(doc.asMap().get("summary").text()).as(name).isNotEmpty());
        assertThat(Tool.run(Product.REDIS_CLI.executable(), "-p", node.port(), "help", "set")
                        .output())
                .contains("SET", "key value [NX|XX|IFEQ equal-value|", "] [GET]");
    }

    /** Without the flags for loading and busy states, which changed between each two of the three releases. */
    private static String essence(Reply field) {
        return field.toString().replaceAll("\\+(loading|no_async_loading|allow_busy)|[, ]", "");
    }

    private static Map<String, Reply> commands(Server server) {
        return server.call("COMMAND").elements().stream()
                .flatMap(command -> Stream.concat(Stream.of(command), command.get(9).elements().stream()))
                .collect(Collectors.toMap(command -> command.get(0).text(), command -> command));
    }
}
