package dev.redshank.e2e.persistence;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Tool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What a node and {@code redshank check} do with files that are cut off or damaged. */
class DamageIT {
    private static final Path TOOL = Product.ROOT.resolve("node/target/dist/bin/redshank");
    private static final String FIRST = "*3\r\n$3\r\nSET\r\n$1\r\na\r\n$1\r\n1\r\n";
    private static final String SECOND = FIRST.replace('a', 'b');
    private static final String MULTI = "*1\r\n$5\r\nMULTI\r\n";

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    static Stream<String> tails() {
        return Stream.of(SECOND.substring(0, 20), MULTI + SECOND, SECOND.substring(0, 9) + "\0".repeat(100_000));
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("tails")
    void aCutOffTailIsDroppedAndReported(String tail) throws IOException {
        Server node = SERVERS.create(Product.REDSHANK, "--appendonly", "yes");
        Path increment = writeAof(node, FIRST + tail);
        assertThat(node.start().call("KEYS", "*").texts()).containsExactly("a");
        assertThat(node.log()).contains("was cut off", "offset " + FIRST.length());
        node.call("SET", "c", 1);
        assertThat(Tool.run(TOOL, "check", increment.getParent()).status()).isZero();
    }

    static Stream<String> damage() {
        return Stream.of(
                SECOND.replace("*3", "?3"),
                SECOND.replace("$3", "$2"),
                SECOND.replace("$1\r\nb", "$99999\r\nb"),
                SECOND.replace("SET", "SIT"));
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("damage")
    void damageElsewhereStopsStartUpAndChangesNothing(String damaged) throws IOException {
        Server node = SERVERS.create(Product.REDSHANK, "--appendonly", "yes");
        Path increment = writeAof(node, FIRST + damaged + FIRST);
        assertThat(node.launch().awaitExit()).isEqualTo(1);
        assertThat(node.log()).contains(increment + ": at offset " + FIRST.length());
        assertThat(increment).hasContent(FIRST + damaged + FIRST);
    }

    @Test
    void checkRepairsATailOnlyWhenAskedAndKeepsIt() throws IOException {
        Path increment = writeAof(SERVERS.create(Product.REDSHANK), FIRST + MULTI);
        Tool.Result found = Tool.run(TOOL, "check", increment);
        assertThat(found.status()).isEqualTo(1);
        assertThat(found.output()).contains("at offset " + FIRST.length(), "--repair");
        assertThat(Tool.run(TOOL, "check", "--repair", increment.getParent()).status())
                .isZero();
        assertThat(increment).hasContent(FIRST);
        assertThat(Path.of(increment + ".tail-" + FIRST.length())).hasContent(MULTI);
    }

    @Test
    void aLostManifestStopsStartUpInsteadOfStartingEmpty() throws IOException {
        Server node = SERVERS.create(Product.REDSHANK, "--appendonly", "yes");
        Path increment = writeAof(node, FIRST);
        Files.delete(increment.resolveSibling("appendonly.aof.manifest"));
        assertThat(node.launch().awaitExit()).isEqualTo(1);
        assertThat(node.log()).contains("appendonly.aof.manifest: it is missing");
        assertThat(increment).hasContent(FIRST);
    }

    @Test
    void aDamagedRdbFileIsRefusedWithItsOffset() throws IOException {
        Server node = SERVERS.redshank();
        Stream.of("SET key precious", "SAVE").forEach(node.connect()::run);
        node.kill();
        Path file = node.directory().resolve("dump.rdb");
        assertThat(Tool.run(TOOL, "check", file).output()).contains("OK, 1 keys");
        Files.writeString(file, Files.readString(file, ISO_8859_1).replace("precious", "specious"), ISO_8859_1);
        assertThat(node.launch().awaitExit()).isEqualTo(1);
        assertThat(node.log()).contains(file + ": at offset " + Files.size(file) + ": its checksum does not match");
    }

    @Test
    void aFileWithModuleDataIsRefusedByTheModulesName() throws IOException {
        Path file = SERVERS.create(Product.REDSHANK).directory().resolve("dump.rdb");
        // A key of type 7, whose value starts with the 64-bit id of RedisJSON's type.
        Files.write(file, HexFormat.of().parseHex("524544495330303130" + "07016b" + "8145e25238df912c03"));
        assertThat(Tool.run(TOOL, "check", file).output()).contains("the module type 'ReJSON-RL'");
    }

    private static Path writeAof(Server node, String commands) throws IOException {
        Path directory = Files.createDirectory(node.directory().resolve("appendonlydir"));
        Files.writeString(
                directory.resolve("appendonly.aof.manifest"), "file appendonly.aof.1.incr.aof seq 1 type i\n");
        return Files.writeString(directory.resolve("appendonly.aof.1.incr.aof"), commands);
    }
}
