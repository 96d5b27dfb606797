package dev.redshank.e2e.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Keeps the command table of docs/compatibility.md true. */
class CompatibilityIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static final Pattern QUOTED = Pattern.compile("`([^`]+)`");

    @Test
    void thePageNamesExactlyTheCommandsThatAreMissingOrAdded() throws IOException {
        Set<String> served = commands(SERVERS.redshank());
        // No package holds Redis 7.2, but Valkey began as it and says when each command came.
        Set<String> redis72 = commands(SERVERS.start(Product.REDIS));
        Server valkey = SERVERS.start(Product.VALKEY);
        addUpTo72(valkey.call("COMMAND", "DOCS"), redis72);
        assertThat(redis72).contains("get", "waitaof", "client|setinfo").doesNotContain("hexpire");

        assertThat(row("Missing")).containsExactlyInAnyOrderElementsOf(without(redis72, served));
        assertThat(row("Added")).containsExactlyInAnyOrderElementsOf(without(served, redis72));
    }

    private static Set<String> commands(Server server) {
        return new TreeSet<>(server.call("COMMAND", "LIST").texts());
    }

    private static void addUpTo72(Reply docs, Set<String> names) {
        docs.asMap().forEach((name, doc) -> {
            Map<String, Reply> fields = doc.asMap();
            Reply since = fields.get("since");
            if (since != null && Arrays.compare(version(since.text()), version("7.3.0")) < 0) {
                names.add(name);
            }
            Reply subcommands = fields.get("subcommands");
            if (subcommands != null) {
                addUpTo72(subcommands, names);
            }
        });
    }

    private static int[] version(String text) {
        return Arrays.stream(text.split("\\.")).mapToInt(Integer::parseInt).toArray();
    }

    private static List<String> without(Set<String> names, Set<String> others) {
        return names.stream().filter(name -> !others.contains(name)).toList();
    }

    /** The commands in the table's row with this heading, spelled as COMMAND LIST does. */
    private static List<String> row(String heading) throws IOException {
        return Files.readAllLines(Product.ROOT.resolve("docs/compatibility.md")).stream()
                .filter(line -> line.startsWith("| " + heading + " |"))
                .flatMap(line -> QUOTED.matcher(line).results())
                .map(match -> match.group(1).toLowerCase(Locale.ROOT).replace(' ', '|'))
                .toList();
    }
}
