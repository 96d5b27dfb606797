package dev.redshank.e2e.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Compares what the node and each peer say that they have, and keeps the tables of docs/compatibility.md true. With
 * {@code -Dredshank.rewrite=true} it writes them.
 */
class CompatibilityIT {
    private static final Path PAGE = Product.ROOT.resolve("docs/compatibility.md");
    private static final Pattern GENERATED = Pattern.compile("(?s)(?<=<!-- generated -->\n).*(?=<!-- end -->)");
    private static final Pattern OTHER_TYPES = Pattern.compile("ar[a-z]+|v[a-z]+");

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void thePageCountsAndNamesWhatIsMissing() throws IOException {
        Server node = SERVERS.redshank("--appendonly", "yes");
        Map<String, Server> peers = new TreeMap<>(Map.of(
                "Redis 8.8", SERVERS.start(Product.REDIS_8, "--appendonly", "yes"),
                "Valkey 9.1", SERVERS.start(Product.VALKEY, "--appendonly", "yes")));
        Map<String, Function<Server, Set<String>>> parts = new LinkedHashMap<>();
        parts.put("Commands and subcommands", CompatibilityIT::commands);
        parts.put("Options of the commands served", server -> options(server, commands(node)));
        parts.put("Directives", CompatibilityIT::directives);
        parts.put("`INFO` fields", CompatibilityIT::infoFields);
        parts.put("`CLIENT LIST` fields", CompatibilityIT::clientFields);

        StringBuilder counts =
                new StringBuilder("\n| Served | " + String.join(" | ", peers.keySet()) + " |\n|---|---:|---:|\n");
        StringBuilder names = new StringBuilder("\n| Missing | Of either peer |\n|---|---|\n");
        parts.forEach((part, lister) -> {
            Set<String> served = lister.apply(node);
            Set<String> missing = new TreeSet<>();
            counts.append("| ").append(part);
            for (Server peer : peers.values()) {
                Set<String> theirs = lister.apply(peer);
                theirs.stream().filter(name -> !served.contains(name)).forEach(missing::add);
                counts.append(" | ")
                        .append(theirs.stream().filter(served::contains).count())
                        .append(" of ")
                        .append(theirs.size());
            }
            counts.append(" |\n");
            names.append("| ")
                    .append(part)
                    .append(" | ")
                    .append(quoted(missing))
                    .append(" |\n");
        });

        String page = Files.readString(PAGE);
        String wanted =
                GENERATED.matcher(page).replaceFirst(Matcher.quoteReplacement(counts + names.toString() + "\n"));
        if (Boolean.getBoolean("redshank.rewrite")) {
            Files.writeString(PAGE, wanted);
        }
        assertThat(Files.readString(PAGE)).containsPattern(GENERATED).isEqualTo(wanted);
    }

    @ParameterizedTest
    @EnumSource(names = {"REDIS", "REDIS_8", "VALKEY"})
    void onlyModulesArraysAndVectorSetsLackCommands(Product product) {
        Set<String> missing = commands(SERVERS.start(product));
        missing.removeAll(commands(SERVERS.redshank()));

        assertThat(missing)
                .allMatch(name ->
                        name.startsWith("module ") || OTHER_TYPES.matcher(name).matches());
    }

    /** A directive that nobody has decided on would stop the node as unknown. */
    @ParameterizedTest
    @EnumSource(names = {"REDIS", "REDIS_8", "VALKEY"})
    void aFileWithEveryDirectiveOfAPeerStartsANode(Product product) throws IOException {
        Server node = SERVERS.create(Product.REDSHANK);
        List<String> lines = new ArrayList<>();
        SERVERS.start(product).call("CONFIG", "GET", "*").asMap().forEach((name, value) -> {
            if (!Set.of("dir", "port", "logfile", "replicaof", "slaveof").contains(name)) {
                lines.add(name + " "
                        + (value.text().contains(" ") && !name.endsWith("template")
                                ? value.text()
                                : '"' + value.text() + '"'));
            }
        });
        Path file = Files.write(node.directory().resolve("all.conf"), lines);

        node.withArguments("--include", file.toString()).start();

        assertThat(node.log().lines().filter(line -> line.contains("are ignored")))
                .singleElement()
                .asString()
                .contains("activerehashing");
    }

    private static Set<String> commands(Server server) {
        return server.call("COMMAND", "LIST").texts().stream()
                .map(name -> name.toLowerCase(Locale.ROOT).replace('|', ' '))
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private static Set<String> options(Server server, Set<String> commands) {
        Set<String> options = new TreeSet<>();
        addCommands(server.call("COMMAND", "DOCS"), commands, options);
        return options;
    }

    private static void addCommands(Reply docs, Set<String> commands, Set<String> options) {
        docs.asMap().forEach((fullName, doc) -> {
            String name = fullName.replace('|', ' ');
            if (commands.contains(name)) {
                addTokens(name, doc, options);
                Optional.ofNullable(doc.asMap().get("subcommands"))
                        .ifPresent(more -> addCommands(more, commands, options));
            }
        });
    }

    private static void addTokens(String command, Reply doc, Set<String> options) {
        Map<String, Reply> fields = doc.asMap();
        Optional.ofNullable(fields.get("token"))
                .filter(token -> !token.text().isEmpty())
                .ifPresent(token -> options.add(command + " " + token.text().toUpperCase(Locale.ROOT)));
        Optional.ofNullable(fields.get("arguments"))
                .ifPresent(
                        arguments -> arguments.elements().forEach(argument -> addTokens(command, argument, options)));
    }

    private static Set<String> directives(Server server) {
        return server.call("CONFIG", "GET", "*").asMap().keySet();
    }

    /** The fields that count single commands, errors, databases or threads are left out. */
    private static Set<String> infoFields(Server server) {
        return Wire.fields(server.call("INFO", "everything")).keySet().stream()
                .filter(name -> !name.matches("(cmdstat|errorstat|latency_percentiles)_.*|.*[a-z_]\\d"))
                .collect(Collectors.toSet());
    }

    private static Set<String> clientFields(Server server) {
        return Stream.of(server.call("CLIENT", "INFO").text().split(" ", -1))
                .map(field -> field.substring(0, field.indexOf('=')))
                .collect(Collectors.toSet());
    }

    private static String quoted(Set<String> names) {
        return names.stream().map(name -> "`" + name + "`").collect(Collectors.joining(", "));
    }
}
