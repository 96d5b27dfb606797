package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.cluster.Clusters.awaitAgreement;
import static dev.redshank.e2e.cluster.Clusters.awaitReplicaOf;
import static dev.redshank.e2e.cluster.Clusters.id;
import static dev.redshank.e2e.cluster.Clusters.ok;
import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class DurableClusterIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void aClientSeesNoErrorWhileTheModeIsTurnedOnAndPrimariesHandOver() {
        List<Server> nodes = Clusters.ours(SERVERS, 1, 3);
        try (Writer writer = new Writer(nodes)) {
            turnOn(nodes, 1);
            writer.awaitProgress();
            ok(nodes.get(1), "CLUSTER", "FAILOVER");
            awaitReplicaOf(nodes.get(0), nodes.get(1));
            awaitAgreement(nodes);
            writer.awaitProgress();
            assertThat(nodes.get(1).terminate()).isZero();
            writer.verify();
        }
    }

    @Test
    void aReplicaShowsOnlyWhatIsCommittedAndARestartedShardKeepsIt() {
        String[] synced = Clusters.arguments("--sync-replicas", "2", "--appendonly", "yes", "--appendfsync", "always");
        List<Server> nodes = Clusters.join(1, SERVERS.start(3, Product.REDSHANK, synced));
        Server primary = nodes.get(0);
        eventually(() -> ok(primary, "SET", "key", "old"));
        nodes.forEach(node -> ok(node, "CONFIG", "SET", "sync-replicas-timeout", 3_600_000));
        Wire reader = nodes.get(1).connect();
        reader.call("READONLY");

        ok(nodes.get(2), "CLIENT", "PAUSE", 3_600_000, "WRITE");
        long changes = Long.parseLong(nodes.get(1).info("rdb_changes_since_last_save"));
        Wire writer = primary.connect().send("SET", "key", "new").flush();
        eventually(() ->
                assertThat(nodes.get(1).info("rdb_changes_since_last_save")).isEqualTo("" + (changes + 1)));
        reader.send("GET", "key").flush();
        long slot = primary.call("CLUSTER", "KEYSLOT", "key").number();
        Wire counter =
                primary.connect().send("CLUSTER", "COUNTKEYSINSLOT", slot).flush();
        Wire lister =
                primary.connect().send("CLUSTER", "GETKEYSINSLOT", slot, 1).flush();
        eventually(() -> assertThat(primary.connect().info())
                .containsKeys("cmdstat_cluster|countkeysinslot", "cmdstat_cluster|getkeysinslot"));
        eventually(() -> assertThat(nodes.get(1).info("cmdstat_get")).isNotNull());
        assertThat(List.of(writer, reader, counter, lister)).noneMatch(Wire::hasInput);
        ok(nodes.get(2), "CLIENT", "UNPAUSE");
        assertThat(writer.read()).hasToString("+OK");
        assertThat(reader.read()).hasToString("$new");

        nodes.forEach(Server::kill);
        nodes.forEach(Server::launch);
        eventually(() -> assertThat(nodes)
                .anyMatch(node -> node.call("SET", "key", "x", "GET").toString().equals("$new")));
    }

    @Test
    void aShardWithARedisReplicaSaysThatItCannotKeepThePromise() {
        List<Server> nodes = Clusters.form(SERVERS, 1, Product.REDSHANK, Product.REDSHANK, Product.REDIS);
        Server primary = nodes.get(0);
        nodes.subList(0, 2).forEach(node -> ok(node, "CONFIG", "SET", "sync-replicas", 1));
        eventually(() -> assertThat(primary.call("SET", "key", "x").toString())
                .startsWith("-NOREPLICAS")
                .contains("cannot keep the promise"));
        assertThat(primary.info("sync_replicas_state")).isEqualTo("foreign_replica");

        ok(nodes.get(2), "CONFIG", "SET", "cluster-replica-no-failover", "yes");
        eventually(() -> ok(primary, "SET", "key", "x"));
        awaitReplicaOf(nodes.get(2), primary);
        assertThat(primary.info("sync_replicas_quorums"))
                .contains(id(nodes.get(1)))
                .doesNotContain(id(nodes.get(2)));
    }

    private static void turnOn(List<Server> nodes, int replicas) {
        nodes.forEach(node -> ok(node, "CONFIG", "SET", "sync-replicas", replicas, "sync-replicas-timeout", 60_000));
        for (Server node : nodes) {
            eventually(() -> assertThat(node.info("sync_replicas_quorums"))
                    .doesNotContain(" ")
                    .contains(id(node)));
        }
    }
}
