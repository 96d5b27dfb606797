package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.cluster.Clusters.ok;
import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class BadInputIT {
    private static final int BUS_OFFSET = 10_000;

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static Server node;

    @BeforeAll
    static void start() {
        node = Clusters.ours(SERVERS, 1, 1).getFirst();
    }

    static List<String> garbage() {
        String versionAndPort = "\0\1\0\0";
        return List.of(
                "GET / HTTP/1.1\r\n\r\n",
                "RCmb\0\0\0\u0010" + versionAndPort + "\0\0",
                "RCmb\u007f\0\0\0" + versionAndPort + "\0\0",
                "RCmb\u0010\0\0\0" + versionAndPort + "\0\4",
                "RCmb\0\0\u0008\u00d0" + versionAndPort + "\0\2" + "\n".repeat(2242));
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("garbage")
    void garbageOnTheBusCostsOnlyThatLink(String bytes) {
        try (Wire bus = new Wire(Server.HOST, node.port() + BUS_OFFSET)) {
            assertThat(bus.sendRaw(bytes).flush().readUntilClosed()).isEmpty();
        }
        assertThat(Clusters.info(node, "cluster_known_nodes")).isEqualTo("1");
        ok(node, "SET", "key", "value");
    }

    @Test
    void aSecondNodeCannotUseTheSameFile() {
        Server second = SERVERS.create(
                        Product.REDSHANK,
                        Clusters.arguments("--dir", node.directory().toString()))
                .launch();
        assertThat(second.awaitExit()).isOne();
        assertThat(second.log()).contains("nodes.conf is already used by another node");
    }

    @Test
    void aCorruptFileStopsStartUpAndIsLeftAlone() throws IOException {
        Server server = SERVERS.create(Product.REDSHANK, Clusters.arguments());
        String text = "a".repeat(40) + " :1@2 myself,master - 0 0 0 connected 99999\n";
        Path file = Files.writeString(server.directory().resolve("nodes.conf"), text);
        assertThat(server.launch().awaitExit()).isOne();
        assertThat(server.log()).contains("nodes.conf: line 1: '99999' is not a valid slot");
        assertThat(file).hasContent(text);
    }

    @Test
    void aChangeThatCannotBeStoredIsNeverAcknowledged() throws IOException {
        Server server = SERVERS.redshank(Clusters.arguments());
        ok(server, "CLUSTER", "SAVECONFIG");
        Files.createDirectories(server.directory().resolve("nodes.conf.tmp/in-the-way"));
        assertThat(server.connect().send("CLUSTER", "ADDSLOTS", 1).flush().readUntilClosed())
                .isEmpty();
        assertThat(server.awaitExit()).isOne();
        assertThat(server.log()).contains("cannot write");
    }

    @Test
    void aDownClusterServesReadsOnlyWhenAllowed() {
        ok(node, "CLUSTER", "DELSLOTS", 3300);
        assertThat(node.call("GET", "b")).hasToString("-CLUSTERDOWN Hash slot not served");
        assertThat(node.call("GET", "a")).hasToString("-CLUSTERDOWN The cluster is down");
        ok(node, "CONFIG", "SET", "cluster-allow-reads-when-down", "yes");
        assertThat(node.call("GET", "a").isNil()).isTrue();
        assertThat(node.call("SET", "a", 1))
                .hasToString("-CLUSTERDOWN The cluster is down and only accepts read commands");
        ok(node, "CLUSTER", "ADDSLOTS", 3300);
        ok(node, "SET", "a", 1);
    }

    @Test
    void aNodeThatCannotWriteItsUnchangedStateStartsAndServes() throws IOException {
        Server server = Clusters.ours(SERVERS, 2, 2).getLast();
        ok(server, "SET", "key", "value");
        ok(server, "SAVE");
        server.kill();
        Files.createDirectories(server.directory().resolve("nodes.conf.tmp/in-the-way"));

        server.start();

        eventually(() -> assertThat(server.call("GET", "key")).hasToString("$value"));
    }
}
