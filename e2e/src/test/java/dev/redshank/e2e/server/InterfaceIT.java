package dev.redshank.e2e.server;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.cluster.Clusters;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Stored;
import dev.redshank.e2e.support.Tool;
import dev.redshank.e2e.support.Wire;
import dev.redshank.e2e.transfer.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Nothing that 0.2.3 offered may go. Additions need no change here. */
class InterfaceIT {
    private static final Path LISTS = Product.ROOT.resolve("e2e/src/test/resources/interface/0.2.3");

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void aStandaloneNodeHasItsCommandsDirectivesAndFields() throws IOException {
        Server node = SERVERS.redshank();
        Wire wire = node.connect();
        assertKept("commands", wire.call("COMMAND", "LIST").texts());
        assertThat(listed("directives"))
                .filteredOn(name -> !wire.call("CONFIG", "GET", name).asMap().containsKey(name))
                .as("directives that have gone")
                .isEmpty();

        Clusters.ok(node, "SET", "key", "value");
        assertInfoKept("info-standalone", node);
        Clusters.ok(node, "FLUSHALL");
        Clusters.ok(node, "REPLICAOF", Server.HOST, Servers.freePort());
        assertInfoKept("info-link-down", node);
    }

    /** These are the directives that CONFIG GET does not show. The lone dash reads them from standard input. */
    @Test
    void aNodeStartsWithTheDirectivesThatOnlyAFileCanHold() {
        Server node = SERVERS.create(Product.REDSHANK, "--hz", "10", "-")
                .withLauncher(
                        "sh",
                        "-c",
                        "exec \"$@\" <\"$0\"",
                        LISTS.resolve("file-directives.txt").toString())
                .start();
        assertThat(node.call("ACL", "USERS").texts()).contains("app");
    }

    @Test
    void aDurableShardHasItsFields() throws IOException {
        List<Server> nodes = Clusters.ours(SERVERS, 1, 2);
        nodes.forEach(node -> Clusters.ok(node, "CONFIG", "SET", "sync-replicas", 1, "appendonly", "yes"));
        eventually(() -> Clusters.ok(nodes.get(0), "SET", "key", "value"));

        assertInfoKept("info-primary", nodes.get(0));
        assertInfoKept("info-replica", nodes.get(1));
        assertKept("cluster-info", fields(nodes.get(0).call("CLUSTER", "INFO")));
    }

    @Test
    void aSentinelHasItsCommandsDirectivesAndFields() throws IOException {
        Server sentinel = SERVERS.create(Product.REDSHANK, "sentinel.conf", "--sentinel");
        Files.writeString(
                sentinel.directory().resolve("sentinel.conf"),
                "sentinel monitor main 127.0.0.1 %d 2\n%s\n"
                        .formatted(Servers.freePort(), String.join("\n", listed("sentinel-directives"))));

        assertKept("sentinel-commands", sentinel.start().call("COMMAND", "LIST").texts());
        assertInfoKept("info-sentinel", sentinel);
    }

    @Test
    void theCommandLinesThatNeedNoServerSucceed(@TempDir Path directory) throws IOException {
        Files.copy(Stored.FOLDER.resolve("0.2.3/dump.rdb"), directory.resolve("dump.rdb"));
        for (String line : listed("command-lines")) {
            String[] words = line.split(" ", -1);
            words[0] = Product.REDSHANK.executable().resolveSibling(words[0]).toString();
            Tool.Result result = Tool.run(new ProcessBuilder(words).directory(directory.toFile()));
            assertThat(result.status()).as("%s: %s", line, result.output()).isZero();
        }
    }

    /** Options are read in order, so a complaint about the last one shows that all before it are known. */
    @ParameterizedTest
    @ValueSource(strings = {"backup", "restore", "import"})
    void aTransferCommandKnowsItsFlags(String command) throws IOException {
        List<String> flags = listed("transfer-flags").stream()
                .filter(line -> line.startsWith(command + " "))
                .map(line -> line.substring(command.length() + 1))
                .toList();
        assertThat(flags).isNotEmpty();
        Object[] arguments = Stream.of(List.of(command), flags, List.of("--last"))
                .flatMap(List::stream)
                .toArray();
        assertThat(Run.expect(2, arguments)).contains(command + " has no option --last");
    }

    /** {@code MetricsIT} and the operator's {@code HttpEndpointsTest} hold the manual equal to what is served. */
    @Test
    void theMetricsAreThere() throws IOException {
        assertKept("metrics", find("(?m)^\\| `(redshank_\\w+)", "docs/monitoring.md"));
    }

    @Test
    void theMakeTargetsAreThere() throws IOException {
        assertKept("make-targets", find("(?m)^([\\w-]+):[^=\n]*\n\t", "Makefile"));
    }

    /** The two commands make the node show its statistics of commands and of errors. */
    private static void assertInfoKept(String list, Server node) {
        node.call("PING");
        node.call("NO-SUCH-COMMAND");
        eventually(() -> assertKept(list, fields(node.call("INFO", "everything"))));
    }

    /** A field such as {@code db0:keys=1} gives {@code db0} and {@code db0.keys}. */
    private static List<String> fields(Reply info) {
        List<String> names = new ArrayList<>();
        Wire.fields(info).forEach((name, value) -> {
            names.add(name);
            Stream.of(value.split(",", -1)).forEach(part -> names.add(name + "." + part.replaceFirst("=.*", "")));
        });
        return names;
    }

    private static List<String> find(String pattern, String file) throws IOException {
        return Pattern.compile(pattern)
                .matcher(Files.readString(Product.ROOT.resolve(file)))
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    private static void assertKept(String list, List<String> present) throws IOException {
        assertThat(listed(list))
                .filteredOn(entry -> !present.contains(entry))
                .as("entries of %s.txt that have gone", list)
                .isEmpty();
    }

    private static List<String> listed(String list) throws IOException {
        List<String> entries = Files.readAllLines(LISTS.resolve(list + ".txt"));
        assertThat(entries).isNotEmpty();
        return entries;
    }
}
