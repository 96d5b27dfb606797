package dev.redshank.e2e.persistence;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Contents;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Tool;
import dev.redshank.e2e.support.Wire;
import dev.redshank.e2e.transfer.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that a release wrote must open whole in every later one. Each new format adds a folder, with the same data. */
class EarlierReleasesIT {
    private static final Path STORED = Product.ROOT.resolve("e2e/src/test/resources/stored");

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @ParameterizedTest
    @CsvSource({"0.1.0,no", "0.1.0,yes", "0.2.0,no", "0.2.0,yes"})
    void aClusterNodeStartsFromThem(String release, String appendOnly) throws IOException {
        Server node = SERVERS.create(Product.REDSHANK, "--cluster-enabled", "yes", "--appendonly", appendOnly);
        for (String file : List.of("nodes.conf", appendOnly.equals("yes") ? "appendonlydir" : "dump.rdb")) {
            assertThat(Tool.run("cp", "-r", STORED.resolve(release).resolve(file), node.directory())
                            .status())
                    .isZero();
        }
        String id = Files.readString(node.directory().resolve("nodes.conf")).substring(0, 40);
        Wire wire = node.start().connect();

        eventually(() -> assertThat(wire.run("CLUSTER INFO")).contains("cluster_state:ok", "cluster_my_epoch:1"));
        assertThat(wire.call("CLUSTER", "MYID").text()).isEqualTo(id);
        assertHoldsTheData(wire);
    }

    @ParameterizedTest
    @ValueSource(strings = "0.2.0")
    void aBackupRestores(String release) {
        Server node = SERVERS.redshank();
        Run.expect(0, "restore", "--from", STORED.resolve(release).resolve("backup"), "--to", node);
        assertHoldsTheData(node.connect());
    }

    private static void assertHoldsTheData(Wire wire) {
        assertThat(wire.run("FCALL answer 0")).isEqualTo(":42");
        assertThat(Contents.of(wire))
                .isEqualTo(
                        Map.of(
                                "counter", "string :-1 $1",
                                "string", "string :4000000000000 $text",
                                "list", "list :-1 *[$a, $1]",
                                "set", "set :-1 *[$a, $b]",
                                "hash", "hash :-1 *[$a, $1, $b, $2]*[:4000000000000, :-1]",
                                "zset", "zset :-1 [a=1.5]",
                                "stream",
                                        "stream :-1 *[*[$1-1, *[$a, $1]]]$1-1$0-0:1 group group$1-1$reader[$1-1, $reader, :1]"));
    }
}
