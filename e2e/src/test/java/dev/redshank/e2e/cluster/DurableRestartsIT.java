package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.cluster.Clusters.awaitPrimary;
import static dev.redshank.e2e.cluster.Clusters.id;
import static dev.redshank.e2e.cluster.Clusters.ok;
import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Lan;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Tool;
import dev.redshank.e2e.support.Wire;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Members of a durable shard that restart empty, from old files or with other settings. */
@Tag("slow")
class DurableRestartsIT {
    private static final String[] IN_MEMORY = Clusters.arguments("--sync-replicas", "1");
    private static final String[] SYNCED =
            Clusters.arguments("--sync-replicas", "1", "--appendonly", "yes", "--appendfsync", "always");

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void aPrimaryWhoseSnapshotNamesAnEarlierReplicaGivesWayToTheLaterOne() {
        List<Server> nodes = Clusters.join(1, SERVERS.start(2, Product.REDSHANK, IN_MEMORY));
        Server primary = nodes.get(0);
        awaitQuorum(nodes);
        ok(primary, "SAVE");
        String lostId = id(nodes.get(1));
        nodes.get(1).kill();
        Server later = SERVERS.redshank(IN_MEMORY);
        ok(later, "CLUSTER", "MEET", primary.host(), primary.port());
        eventually(() -> ok(later, "CLUSTER", "REPLICATE", id(primary)));
        ok(primary, "CLUSTER", "FORGET", lostId);
        awaitQuorum(List.of(primary, later));
        ok(primary, "SET", "key", "acknowledged");

        primary.kill();
        primary.start();

        assertServed(List.of(primary, later));
    }

    @Test
    void theReplicasFilesCountAfterAPowerCutThatTakesThePrimarysDisk() {
        List<Server> nodes = Clusters.join(1, SERVERS.start(3, Product.REDSHANK, SYNCED));
        awaitQuorum(nodes);
        ok(nodes.get(0), "SET", "key", "acknowledged");

        nodes.forEach(Server::kill);
        removeAof(nodes.get(0));
        nodes.forEach(Server::launch);

        assertServed(nodes);
    }

    @Test
    void keysWithoutAnOffsetAreNotTakenForNothing() {
        List<Server> nodes = Clusters.join(1, SERVERS.start(2, Product.REDSHANK_0_2_3, SYNCED));
        Server primary = nodes.get(0);
        Server replica = nodes.get(1);
        awaitQuorum(nodes);
        ok(primary, "SET", "key", "acknowledged");

        nodes.forEach(Server::kill);
        removeAof(primary);
        replica.withProduct(Product.REDSHANK).start();
        primary.withProduct(Product.REDSHANK).start();

        eventually(() -> assertThat(primary.info("sync_replicas_awaited")).isEqualTo(id(replica)));
        ok(primary, "CONFIG", "SET", "sync-replicas-timeout", 500);
        assertThat(primary.call("SET", "key", "other").toString()).startsWith("-NOREPLICAS");
        ok(replica, "CLUSTER", "FAILOVER", "TAKEOVER");
        assertServed(nodes);
    }

    @Test
    void anEmptyPrimaryWaitsForAReplicaThatGetsNoneOfItsMessages() throws InterruptedException {
        try (Lan lan = new Lan(SERVERS)) {
            List<Server> nodes = Stream.generate(
                            () -> lan.create(Product.REDSHANK, IN_MEMORY).launch())
                    .limit(2)
                    .toList();
            Server primary = nodes.get(0);
            Clusters.join(1, nodes, lan.ip(primary));
            awaitQuorum(nodes);
            ok(primary, "SET", "key", "acknowledged");

            primary.kill();
            lan.dropLargeBusPackets(nodes.get(1));
            nodes.get(1).call("CONFIG", "SET", "cluster-node-timeout", 60_000);
            primary.start().call("CONFIG", "SET", "cluster-node-timeout", 60_000);
            // The length of the fault is the input here: longer than a member of other software is given to answer.
            Thread.sleep(7000);
            lan.heal();

            assertServed(nodes);
            nodes.forEach(Server::kill);
        }
    }

    @Test
    void aReplicaKeepsCommittedWritesFromALeaderThatWasToldToForgetIt() {
        List<Server> nodes = Clusters.join(1, SERVERS.start(2, Product.REDSHANK, SYNCED));
        Server primary = nodes.get(0);
        Server replica = nodes.get(1);
        String replicaId = id(replica);
        awaitQuorum(nodes);
        ok(primary, "SET", "key", "acknowledged");
        Wire reader = replica.connect();
        reader.call("READONLY");
        assertThat(reader.call("GET", "key")).hasToString("$acknowledged");
        assertThat(replica.terminate()).isZero();
        primary.kill();
        removeAof(primary);
        primary.start();
        ok(primary, "CLUSTER", "FORGET", replicaId);
        primary.awaitLog("Leading this shard");

        replica.start();
        ok(primary, "CLUSTER", "MEET", replica.host(), replica.port());

        replica.awaitLog("it lacks writes that were acknowledged");
        assertThat(replica.info("master_sync_refusal")).isEqualTo("source_behind");
        ok(replica, "CLUSTER", "FAILOVER", "FORCE");
        assertServed(nodes);
    }

    @Test
    void aRestartedReplicaDoesNotShowAnUnconfirmedWrite() {
        List<Server> nodes = Clusters.join(1, SERVERS.start(3, Product.REDSHANK, SYNCED));
        Server primary = nodes.get(0);
        Server reader = nodes.get(1);
        ok(primary, "CONFIG", "SET", "sync-replicas", 2);
        eventually(() -> assertThat(primary.info("sync_replicas_quorums"))
                .startsWith("2,")
                .doesNotContain(" "));
        ok(nodes.get(2), "CLIENT", "PAUSE", 3_600_000, "WRITE");
        ok(primary, "CONFIG", "SET", "sync-replicas-timeout", 200);
        assertThat(primary.call("SET", "key", "unconfirmed").toString()).startsWith("-UNCERTAIN");
        eventually(() -> assertThat(Tool.run("grep", "-rq", "unconfirmed", reader.directory())
                        .status())
                .isZero());

        primary.signal("STOP");
        reader.kill();
        reader.start();
        ok(reader, "CONFIG", "SET", "sync-replicas-timeout", 200, "cluster-allow-reads-when-down", "yes");
        Wire wire = reader.connect();
        wire.call("READONLY");
        String seen = wire.call("GET", "key").toString();
        primary.signal("CONT");

        assertThat(seen).startsWith("-NOREPLICAS");
    }

    @Test
    void aMemberWithoutTheDirectiveKeepsTheModeUntilItIsToldOtherwise() {
        List<Server> nodes = Clusters.join(1, SERVERS.start(2, Product.REDSHANK, IN_MEMORY));
        Server successor = nodes.get(1);
        awaitQuorum(nodes);
        ok(successor, "CONFIG", "SET", "sync-replicas", 0);

        ok(successor, "CLUSTER", "FAILOVER");
        awaitPrimary(successor);
        eventually(() -> ok(successor, "SET", "key", "acknowledged"));
        assertThat(successor.info("sync_replicas_state")).isEqualTo("ok");

        successor.kill();
        successor.withArguments(Clusters.arguments()).start();
        assertServed(nodes);
        ok(successor, "CLUSTER", "FAILOVER");
        awaitPrimary(successor);
        assertThat(successor.call("CONFIG", "GET", "sync-replicas").texts()).endsWith("1");

        ok(successor, "CONFIG", "SET", "sync-replicas", 0);
        eventually(() -> assertThat(nodes)
                .allMatch(node -> node.info("sync_replicas_state").equals("off")));
    }

    /** The first is the primary. */
    private static void awaitQuorum(List<Server> members) {
        List<String> ids = members.stream().map(Clusters::id).sorted().toList();
        eventually(() -> assertThat(Wire.fields(members.getFirst().call("INFO", "replication")))
                .containsEntry("sync_replicas_state", "ok")
                .containsEntry("sync_replicas_quorums", "1," + String.join(",", ids)));
    }

    /** The shard takes writes again, and has the one that it acknowledged. */
    private static void assertServed(List<Server> members) {
        eventually(() -> assertThat(members)
                .anyMatch(node -> !node.call("SET", "{key}probe", "x").isError()));
        assertThat(members).anyMatch(node -> node.call("GET", "key").toString().equals("$acknowledged"));
    }

    private static void removeAof(Server node) {
        assertThat(Tool.run("rm", "-r", node.directory().resolve("appendonlydir"))
                        .status())
                .isZero();
    }
}
