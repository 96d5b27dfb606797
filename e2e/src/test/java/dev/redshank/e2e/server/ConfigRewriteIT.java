package dev.redshank.e2e.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.cluster.Clusters;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Replicas;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A file that CONFIG REWRITE has written starts the node again with the same settings. */
class ConfigRewriteIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static final String AWKWARD = " a \"b\" 'c' \\ #d\r\nport 1\t\0\u00ff ";

    private static final Map<String, String> SETTINGS = Map.of(
            "cluster-secret-also", AWKWARD,
            "replica-announce-ip", "",
            "client-output-buffer-limit", "pubsub 1mb 2kb 3",
            "latency-tracking-info-percentiles", "",
            "maxmemory-clients", "7%",
            "maxmemory", "9223372036854775807",
            "notify-keyspace-events", "KEAnm",
            "shutdown-on-sigterm", "nosave now",
            "save", "9000 1 8000 2");

    /** Runs the node with its file alone, and from another directory. */
    private static final String[] ONLY_THE_FILE = {"sh", "-c", "cd / && exec \"$0\" \"$1\""};

    @Test
    void onAStandalonePrimaryAndItsReplica() throws IOException {
        Server primary = withFile("").start();
        Server replica = withFile("").start();
        Replicas.attach(replica, primary);
        Clusters.ok(primary, "CONFIG", "SET", "masterauth", AWKWARD);
        assertRestartsAlike(primary);
        assertRestartsAlike(replica);
        Replicas.awaitSync(replica, primary);

        Clusters.ok(replica, "REPLICAOF", "NO", "ONE");
        assertRestartsAlike(replica);
        assertThat(replica.info("role")).isEqualTo("master");
    }

    @Test
    void onAClustersPrimaryAndItsReplica() throws IOException {
        List<Server> shard = shard();
        Clusters.ok(shard.getLast(), "CONFIG", "SET", "cluster-replica-no-failover", "yes");
        Clusters.ok(shard.getFirst(), "CONFIG", "SET", "cluster-handover-on-shutdown", "no");
        assertRestartsAlike(shard.getLast());
        assertThat(file(shard.getLast())).content().doesNotContain("replicaof");
        assertRestartsAlike(shard.getFirst());
        Clusters.awaitReplicaOf(shard.getLast(), shard.getFirst());
    }

    @Test
    void aMemberOfAClusterTakesItsRoleFromNodesConfWhateverReplicaofSays() throws IOException {
        List<Server> shard = shard();
        Clusters.ok(shard.getLast(), "CLUSTER", "SAVECONFIG");
        shard.forEach(Server::kill);
        for (Server member : shard) {
            Files.writeString(
                    file(member),
                    "replicaof " + Server.HOST + " " + Servers.freePort() + "\n",
                    StandardOpenOption.APPEND);
            member.start().awaitLog("Ignoring replicaof");
        }
        Clusters.awaitReplicaOf(shard.getLast(), shard.getFirst());
        assertThat(shard.getFirst().call("CONFIG", "GET", "replicaof").texts()).containsExactly("replicaof", "");
        Clusters.ok(shard.getLast(), "CONFIG", "REWRITE");
        assertThat(file(shard.getLast())).content().doesNotContain("replicaof");

        Server newcomer = withFile("cluster-enabled yes\nreplicaof " + Server.HOST + " "
                + shard.getFirst().port());
        assertThat(newcomer.launch().awaitExit()).isOne();
        assertThat(newcomer.log()).contains("replicaof is not allowed in cluster mode");
    }

    @Test
    void whateverAnIncludedFileSays() throws IOException {
        Server node = withFile("timeout 5\ninclude more.conf\n");
        Files.writeString(
                node.directory().resolve("more.conf"),
                "timeout 600\nslave-priority 7\nsave 7000 3\nuser included on\n");
        node.start();
        Clusters.ok(node, "CONFIG", "SET", "timeout", 900, "replica-priority", 100);
        Clusters.ok(node, "ACL", "SETUSER", "included", "off");
        assertRestartsAlike(node);
        Clusters.ok(node, "CONFIG", "REWRITE");
        String rewritten = Files.readString(file(node));
        Clusters.ok(node, "CONFIG", "REWRITE");
        assertThat(file(node)).hasContent(rewritten);

        node.call("ACL", "DELUSER", "included");
        assertThat(node.call("CONFIG", "REWRITE").text()).contains("would come back", "more.conf, line 4");
        assertThat(file(node)).hasContent(rewritten);
    }

    @Test
    void withTheSameCommandLineAgain() throws IOException {
        Server node = withFile("");
        node.withArguments(file(node).toString(), "--user", "given", "on", "+get")
                .start();
        List<Object> before = state(node);
        Clusters.ok(node, "CONFIG", "REWRITE");
        node.terminate();
        assertThat(state(node.start())).isEqualTo(before);
    }

    @Test
    void aValueThatWouldStopTheNextStartIsNotWritten() throws IOException {
        Server node = withFile("# untouched\n").start();
        Clusters.ok(node, "REPLICAOF", "", node.port());
        assertThat(node.call("CONFIG", "REWRITE").text())
                .contains("the next start would refuse the value of replicaof");
        assertThat(file(node)).hasContent("# untouched\n");
    }

    private static void assertRestartsAlike(Server node) {
        SETTINGS.forEach((name, value) -> Clusters.ok(node, "CONFIG", "SET", name, value));
        Clusters.ok(node, "ACL", "SETUSER", "o'\"dd#", "on", ">" + AWKWARD, "~\"k\\*", "(+get ~a' &#)");
        List<Object> before = state(node);
        Clusters.ok(node, "CONFIG", "REWRITE");
        assertThat(node.terminate()).isZero();
        assertThat(state(node.withLauncher(ONLY_THE_FILE).start())).isEqualTo(before);
    }

    private static List<Object> state(Server node) {
        Reply settings = node.call("CONFIG", "GET", "*");
        return Stream.<Object>concat(settings.asMap().entrySet().stream(), node.call("ACL", "LIST").texts().stream())
                .toList();
    }

    private static List<Server> shard() throws IOException {
        List<Server> shard = Clusters.ours(SERVERS, 1, 2);
        for (Server member : shard) {
            member.kill();
        }
        for (Server member : shard) {
            Files.writeString(file(member), "cluster-enabled yes\n");
            member.withArguments(file(member).toString()).start();
        }
        Clusters.awaitReplicaOf(shard.getLast(), shard.getFirst());
        return shard;
    }

    private static Server withFile(String text) throws IOException {
        Server node = SERVERS.create(Product.REDSHANK);
        return node.withArguments(Files.writeString(file(node), text).toString());
    }

    private static Path file(Server node) {
        return node.directory().resolve("node.conf");
    }
}
