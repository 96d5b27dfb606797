package dev.redshank.e2e.script;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The Redis at hand is older than the release that the node serves and Valkey is newer, so either's reply is right. */
class ScriptDifferentialIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static final String HEADER = "#!lua name=lib\n";
    private static final String ECHO = "redis.register_function('echo', function(keys, args) return {keys, args} end)";
    private static List<Server> servers = List.of();

    @BeforeAll
    static void start() {
        servers = Stream.of(Product.REDSHANK, Product.REDIS, Product.VALKEY)
                .map(product -> SERVERS.start(product))
                .toList();
    }

    @Test
    void scriptsGiveTheSameReplies() throws IOException {
        compare(Files.readAllLines(Product.ROOT.resolve("e2e/src/test/resources/script/scripts.txt")).stream()
                .filter(line -> !line.isEmpty() && !line.startsWith("--"))
                .map(script -> List.of("EVAL", script, "2", "k1", "k2", "a", "10")));
    }

    @Test
    void shebangsAreReadAlike() {
        compare(Stream.of(
                        "#!lua",
                        "#!x\n",
                        "#!lua a=b\n",
                        "#!lua flags=a\n",
                        "#!lua flags=\n",
                        "#!lua flags=no-writes,allow-oom\n",
                        "")
                .flatMap(line -> Stream.of("EVAL", "EVAL_RO")
                        .map(name -> List.of(name, line + " return redis.call('set', 'k', 1)", "0"))));
    }

    @Test
    void scriptCommandsAnswerAlike() {
        String sha = "e0e1f9fabfc9d4800c877a703b823ac0578ff8db";
        compare(Stream.concat(
                Stream.of(List.of("SCRIPT", "LOAD", "return 1"), List.of("SCRIPT", "LOAD", "+")),
                words(
                        "EVALSHA " + sha + " 0",
                        "EVALSHA_RO " + sha.toUpperCase(Locale.ROOT) + " 0",
                        "EVALSHA x x",
                        "EVALSHA " + sha + " 1",
                        "EVAL x -1",
                        "EVAL x x",
                        "SCRIPT EXISTS x " + sha,
                        "SCRIPT KILL",
                        "SCRIPT FLUSH x",
                        "SCRIPT FLUSH ASYNC",
                        "EVALSHA " + sha + " 0")));
    }

    @Test
    void badLibrariesAreRefusedAlike() {
        Stream<String> headers = Stream.of(
                "x",
                "#!lua name=a",
                "#!lua\n",
                "#!x name=a\n",
                "#!lua name=a name=b\n",
                "#!lua x=1\n",
                "#!lua name=a-\n");
        Stream<String> bodies = Stream.of("", "+", "redis.call('ping')", "math.random()", "a = 1", ECHO + ECHO);
        Stream<String> registrations = Stream.of(
                "()",
                "(1)",
                "({}, 1)",
                "('a', 1)",
                "('a-', function() end)",
                "{x = 1}",
                "{function_name = {}}",
                "{description = {}}",
                "{callback = 1}",
                "{flags = 1}",
                "{flags = {'x'}}",
                "{function_name = 'a'}",
                "{callback = function() end}");
        Stream<String> code = Stream.concat(bodies, registrations.map(rest -> "redis.register_function" + rest));
        compare(Stream.concat(headers, code.map(body -> HEADER + body))
                .map(source -> List.of("FUNCTION", "LOAD", source)));
    }

    @Test
    void functionCommandsAnswerAlike() {
        String described =
                "#!lua name=other\nlocal n = 0 redis.register_function{function_name = 'fail', description = 'd',"
                        + " flags = {'allow-stale', 'no-writes'}, callback = function() n = n + 1 error(n) end}";
        Stream<List<String>> loads = Stream.of(
                List.of("FUNCTION", "FLUSH"),
                List.of("FUNCTION", "LOAD", HEADER + ECHO),
                List.of("FUNCTION", "LOAD", HEADER + ECHO),
                List.of("FUNCTION", "LOAD", "REPLACE", HEADER + ECHO),
                List.of("FUNCTION", "LOAD", "REPLACE", HEADER + "+"),
                List.of("FUNCTION", "LOAD", "#!lua name=clash\n" + ECHO),
                List.of("FUNCTION", "LOAD", described));
        compare(Stream.concat(
                loads,
                words(
                        "FCALL echo 1 k a b",
                        "FCALL ECHO 0",
                        "FCALL_RO echo 0",
                        "FCALL_RO fail 0",
                        "FCALL fail 0",
                        "FCALL none 0",
                        "FCALL echo x",
                        "FCALL echo 1",
                        "FCALL echo -1",
                        "FUNCTION LIST LIBRARYNAME O* WITHCODE",
                        "FUNCTION LIST LIBRARYNAME lib",
                        "FUNCTION LIST x",
                        "FUNCTION LIST LIBRARYNAME",
                        "FUNCTION STATS",
                        "FUNCTION KILL",
                        "FUNCTION LOAD x y",
                        "FUNCTION RESTORE x",
                        "FUNCTION RESTORE x y",
                        "FUNCTION DELETE lib",
                        "FUNCTION DELETE lib",
                        "FCALL echo 0",
                        "FUNCTION FLUSH x",
                        "FUNCTION FLUSH",
                        "FUNCTION LIST")));
    }

    @Test
    void functionDumpsTravelBothWays() {
        Server node = servers.getFirst();
        for (Server peer : servers.subList(1, servers.size())) {
            node.call("FUNCTION", "FLUSH");
            node.call("FUNCTION", "LOAD", HEADER + ECHO + " ".repeat(200));
            assertThat(peer.call(
                            "FUNCTION", "RESTORE", node.call("FUNCTION", "DUMP").text(), "FLUSH"))
                    .hasToString("+OK");
            String dump = peer.call("FUNCTION", "DUMP").text();
            assertThat(node.call("FUNCTION", "RESTORE", dump)).hasToString("-ERR Library lib already exists");
            assertThat(node.call("FUNCTION", "RESTORE", dump, "REPLACE")).hasToString("+OK");
            assertThat(node.call("FCALL", "echo", 1, "k")).hasToString("*[*[$k], *[]]");
            Stream.of(node, peer).forEach(server -> server.call("FUNCTION", "FLUSH"));
        }
    }

    private static Stream<List<String>> words(String... commands) {
        return Stream.of(commands).map(command -> List.of(command.split(" ", -1)));
    }

    private static void compare(Stream<List<String>> stream) {
        List<List<String>> commands = stream.toList();
        assertThat(commands).isNotEmpty();
        SoftAssertions softly = new SoftAssertions();
        for (int protocol = 2; protocol <= 3; protocol++) {
            List<List<Reply>> replies = new ArrayList<>();
            for (Server server : servers) {
                try (Wire wire = server.connect()) {
                    wire.call("HELLO", protocol);
                    replies.add(wire.pipeline(commands.stream()));
                }
            }
            for (int i = 0; i < commands.size(); i++) {
                softly.assertThat(replies.get(0).get(i))
                        .as("RESP%d %s", protocol, commands.get(i))
                        .isIn(replies.get(1).get(i), replies.get(2).get(i));
            }
        }
        softly.assertAll();
    }
}
