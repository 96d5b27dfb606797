package dev.redshank.e2e.persistence;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Contents;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Stored;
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
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @ParameterizedTest
    @CsvSource({"0.1.0,no", "0.1.0,yes", "0.2.0,no", "0.2.0,yes", "0.2.3,no", "0.2.3,yes"})
    void aClusterNodeStartsFromThem(String release, String appendOnly) throws IOException {
        Server node = SERVERS.create(Product.REDSHANK, "--cluster-enabled", "yes", "--appendonly", appendOnly);
        for (String file : List.of("nodes.conf", appendOnly.equals("yes") ? "appendonlydir" : "dump.rdb")) {
            Stored.copy(release + "/" + file, node);
        }
        String id = Files.readString(node.directory().resolve("nodes.conf")).substring(0, 40);
        Wire wire = node.start().connect();

        eventually(() -> assertThat(wire.run("CLUSTER INFO")).contains("cluster_state:ok", "cluster_my_epoch:1"));
        assertThat(wire.call("CLUSTER", "MYID").text()).isEqualTo(id);
        assertHoldsTheData(wire);
    }

    @ParameterizedTest
    @ValueSource(strings = {"0.2.0", "0.2.3"})
    void aBackupRestores(String release) {
        Server node = SERVERS.redshank();
        Run.expect(0, "restore", "--from", Stored.FOLDER.resolve(release).resolve("backup"), "--to", node);
        assertHoldsTheData(node.connect());
    }

    @ParameterizedTest
    @ValueSource(strings = "0.2.3")
    void anAclFileKeepsItsUsersAndRules(String release) throws IOException {
        Server node = SERVERS.create(Product.REDSHANK, "--aclfile", "users.acl");
        List<String> users = Files.readAllLines(Stored.copy(release + "/users.acl", node));
        Wire wire = node.start().connect();

        assertThat(wire.call("ACL", "LIST").texts()).isEqualTo(users);
        assertThat(wire.run("AUTH retired any")).startsWith("-WRONGPASS");
        assertThat(List.of("AUTH app first", "AUTH app second", "SET app:1 x", "GET shared:1", "LPUSH jobs:1 x"))
                .map(wire::run)
                .containsExactly("+OK", "+OK", "+OK", "$(nil)", ":1");
        assertThat(List.of("SET shared:1 x", "KEYS *", "LPUSH app:2 x"))
                .map(wire::run)
                .allMatch(reply -> reply.startsWith("-NOPERM"));
    }

    @ParameterizedTest
    @ValueSource(strings = "0.2.3")
    void aRewrittenConfigFileKeepsItsValues(String release) {
        Server node = SERVERS.create(Product.REDSHANK, "rewritten.conf");
        Stored.copy(release + "/rewritten.conf", node);
        Wire wire = node.start().connect();

        Map.of(
                        "maxmemory", "104857600",
                        "maxmemory-policy", "allkeys-lfu",
                        "masterauth", "two \"words\"",
                        "sync-replicas-timeout", "7000",
                        "notify-keyspace-events", "xE")
                .forEach((name, value) ->
                        assertThat(wire.call("CONFIG", "GET", name).texts()).containsExactly(name, value));
    }

    /** It was written after a failover from port 7601 to 7602, with a second sentinel on 7604. */
    @ParameterizedTest
    @ValueSource(strings = "0.2.3")
    void aSentinelRemembersAllThatItKnew(String release) throws IOException {
        Server sentinel = SERVERS.create(Product.REDSHANK, "sentinel.conf", "--sentinel");
        Path file = Stored.copy(release + "/sentinel.conf", sentinel);
        int primary = Servers.freePort();
        Stored.replace(file, "127.0.0.1 7602", "127.0.0.1 " + primary);
        Stored.replace(file, "127.0.0.1 7601", "127.0.0.1 " + Servers.freePort());
        Stored.replace(file, "127.0.0.1 7604", "127.0.0.1 " + Servers.freePort());
        List<String> known = Files.readAllLines(file).stream()
                .filter(line -> line.startsWith("sentinel "))
                .toList();
        Wire wire = sentinel.start().connect();

        assertThat(known)
                .contains("sentinel myid " + wire.call("SENTINEL", "MYID").text());
        assertThat(wire.run("SENTINEL MASTER main"))
                .contains(
                        "$port, $" + primary,
                        "$config-epoch, $1,",
                        "$num-slaves, $1,",
                        "$num-other-sentinels, $1,",
                        "$quorum, $2,");
        // With the file emptied, every line must come from the sentinel's memory.
        Files.writeString(file, "");
        assertThat(wire.run("SENTINEL FLUSHCONFIG")).isEqualTo("+OK");
        assertThat(Files.readAllLines(file)).containsAll(known);
    }

    private static void assertHoldsTheData(Wire wire) {
        assertThat(wire.run("FCALL answer 0")).isEqualTo(":42");
        assertThat(Contents.of(wire)).isEqualTo(Stored.DATA);
    }
}
