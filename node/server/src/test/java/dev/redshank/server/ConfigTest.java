package dev.redshank.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.config.CommandLine;
import dev.redshank.config.ConfigRewriter;
import dev.redshank.config.InvalidValueException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigTest {
    @TempDir
    Path directory;

    private Settings settings;

    @BeforeEach
    void createSettings() {
        settings = new Settings(directory);
    }

    @Test
    void readsQuotesUnitsOldNamesAnyCaseAndWindowsFiles() throws IOException {
        Files.writeString(directory.resolve("more-1.conf"), "SLAVE-READ-ONLY No\n", StandardCharsets.UTF_16);
        load(
                "\ufeff# comment\r\nMaxMemory 2GB\r\n\r\n  masterauth \"a b\\x41\\\"\"\r\nsave 1 2\r\nsave 3 4\r\ninclude more-*.conf\r\nport 1",
                "--port",
                "2",
                "--loglevel warning");
        assertThat(settings.store.maxmemory.get()).isEqualTo(2L << 30);
        assertThat(settings.replication.primaryPassword.get()).isEqualTo("a bA\"");
        assertThat(settings.persistence.saveRules.text()).isEqualTo("1 2 3 4");
        assertThat(settings.replication.readOnly.get()).isFalse();
        assertThat(settings.server.port.get()).isEqualTo(2);
        assertThat(settings.server.logLevel.text()).isEqualTo("warning");
    }

    @Test
    void namesTheDirectivesThatItIgnores() throws IOException {
        assertThat(load("jemalloc-bg-thread yes\nmptcp no\n")).containsExactly("jemalloc-bg-thread", "mptcp");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "maxmemroy 1|maxmemroy: unknown directive; did you mean maxmemory?",
                "port 70000|port: argument must be between 0 and 65535 inclusive",
                "maxmemory 1 gb|maxmemory: wrong number of arguments: it takes 1 and got 2",
                "masterauth \"hunter2|unbalanced quotes",
                "loadmodule hunter2.so|loadmodule: Redshank does not implement it",
                "dir /no/such/place|dir: No such file or directory"
            })
    void aBadLineIsNamedWithItsPlaceAndCauseButNotItsValue(String line, String message) {
        assertThatThrownBy(() -> load("# first\n" + line))
                .hasMessage(directory.resolve("node.conf") + ", line 2: " + message);
    }

    @Test
    void anIncludeLoopEnds() {
        assertThatThrownBy(() -> load("include node.conf")).hasMessageContaining("is there a loop?");
    }

    @Test
    void aRefusedChangeUndoesTheOthers() {
        settings.server.port.onChange(() -> {
            if (settings.server.port.get() == 1) {
                throw new InvalidValueException("taken");
            }
        });
        assertThatThrownBy(() -> settings.config.change(new TreeMap<>(Map.of("maxmemory", "5", "port", "1"))))
                .hasMessageEndingWith("'port') - taken");
        assertThat(settings.store.maxmemory.get()).isZero();
        assertThat(settings.server.port.get()).isEqualTo(6379);
    }

    @Test
    void aRewrittenFileKeepsCommentsAndGivesBackHostileText() throws Exception {
        load("# keep me\nslave-priority 3\nsave 1 2\nsave 3 4\n");
        String hostile = "x\"\nport 1\n\u00ff";
        settings.config.change(Map.of("masterauth", hostile, "replica-priority", "7", "save", ""));
        Path file = directory.resolve("node.conf");
        new ConfigRewriter(settings.config).rewrite(file);

        Settings reread = new Settings(directory);
        reread.load(CommandLine.parse(List.of(file.toString()), directory), InputStream.nullInputStream());
        assertThat(Files.readString(file)).startsWith("# keep me\nreplica-priority 7\nsave \"\"\n#");
        settings.config
                .settings()
                .forEach((name, setting) -> assertThat(
                                reread.config.find(name).orElseThrow().text())
                        .isEqualTo(setting.text()));
    }

    private Set<String> load(String text, String... arguments) throws IOException {
        Path file = Files.writeString(directory.resolve("node.conf"), text);
        CommandLine commandLine = CommandLine.parse(
                Stream.concat(Stream.of(file.toString()), Stream.of(arguments)).toList(), directory);
        return settings.load(commandLine, InputStream.nullInputStream());
    }
}
