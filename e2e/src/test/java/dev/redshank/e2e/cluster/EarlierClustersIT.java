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
import dev.redshank.e2e.support.Stored;
import dev.redshank.e2e.support.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whole clusters start from the files that a release left. Each member's folder is named after the port that it had. */
class EarlierClustersIT {
    private static final int FIRST_STORED_PORT = 7601;

    /** The keys of the slot that was moving, from the first node to the second. */
    private static final Map<String, String> MOVING =
            Map.of("list", Stored.DATA.get("list"), "{list}twin", "string :-1 $text");

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    /** The stopped shard handed over as its members went. In the killed one, the last replica lacks the last write. */
    @ParameterizedTest
    @ValueSource(strings = {"0.2.3/durable-stopped", "0.2.3/durable-killed"})
    void aDurableShardFormsAgainAndTakesWrites(String folder) throws IOException {
        List<Server> nodes = start(folder, 3, "--sync-replicas", "1");
        eventually(() -> assertThat(nodes)
                .anyMatch(node -> node.call("SET", "new", "x").toString().equals("+OK")));
        awaitAgreement(nodes);
        Server primary = nodes.stream()
                .filter(node -> node.info("role").equals("master"))
                .findFirst()
                .orElseThrow();

        Map<String, String> expected = new TreeMap<>(Stored.DATA);
        expected.put("new", "string :-1 $x");
        for (Server node : nodes) {
            awaitContents(node, expected);
            assertThat(node.call("FUNCTION", "LIST").toString()).contains("answer");
        }
        assertThat(primary.call("FCALL", "answer", 0)).hasToString(":42");
        assertThat(primary.info("sync_replicas_state")).isEqualTo("ok");
        assertThat(primary.info("sync_replicas_quorums"))
                .contains(nodes.stream().map(Clusters::id).toList());
    }

    @ParameterizedTest
    @ValueSource(strings = "0.2.3/move-by-key")
    void aKeyByKeyMoveIsStillOpenAndCanBeFinished(String folder) throws IOException {
        List<Server> nodes = start(folder, 2);
        Server source = nodes.get(0);
        Server target = nodes.get(1);
        int slot = Moves.slotOf(source, "list");

        eventually(() -> assertThat(source.call("LLEN", "list")).hasToString("-ASK " + slot + " " + target.address()));
        Wire asker = target.connect();
        eventually(() ->
                assertThat(List.of(asker.run("ASKING"), asker.run("LLEN list"))).containsExactly("+OK", ":2"));

        ok(source, "MIGRATE", Server.HOST, target.port(), "{list}twin", 0, 60_000);
        nodes.reversed().forEach(node -> ok(node, "CLUSTER", "SETSLOT", slot, "NODE", id(target)));
        awaitMoved(nodes);
    }

    /** All four were killed when the target had the keys, and the source had not given the slot up. */
    @ParameterizedTest
    @ValueSource(strings = "0.2.3/move-copied")
    void anUndecidedAtomicMoveIsDroppedAndCanBeRepeated(String folder) throws IOException {
        List<Server> nodes = startWithReplicas(folder);
        Map<String, String> all = new TreeMap<>(Stored.DATA);
        all.putAll(MOVING);
        awaitShards(nodes, all, Map.of());

        int slot = Moves.slotOf(nodes.get(0), "list");
        eventually(() -> Moves.move(nodes.get(0), nodes.get(1), slot, slot));
        awaitMoved(nodes);
    }

    /** All four were killed when the source had recorded that it gives the slot up, and the target had not heard. */
    @ParameterizedTest
    @ValueSource(strings = "0.2.3/move-given")
    void aDecidedAtomicMoveFinishes(String folder) throws IOException {
        awaitMoved(startWithReplicas(folder));
    }

    private static List<Server> start(String folder, int count, String... more) throws IOException {
        String[] arguments = Clusters.arguments(
                Stream.concat(Stream.of("--appendonly", "yes"), Stream.of(more)).toArray(String[]::new));
        List<Server> nodes = Stream.generate(() -> SERVERS.create(Product.REDSHANK, arguments))
                .limit(count)
                .toList();
        for (int i = 0; i < count; i++) {
            String member = folder + "/" + (FIRST_STORED_PORT + i);
            Stored.copy(member + "/appendonlydir", nodes.get(i));
            Path view = Stored.copy(member + "/nodes.conf", nodes.get(i));
            for (int peer = 0; peer < count; peer++) {
                Stored.replace(
                        view,
                        ports(FIRST_STORED_PORT + peer),
                        ports(nodes.get(peer).port()));
            }
        }
        nodes.forEach(Server::launch);
        nodes.forEach(Server::awaitReady);
        return nodes;
    }

    private static String ports(int port) {
        return ":" + port + "@" + (port + 10_000);
    }

    private static List<Server> startWithReplicas(String folder) throws IOException {
        List<Server> nodes = start(folder, 4);
        awaitReplicaOf(nodes.get(2), nodes.get(0));
        awaitReplicaOf(nodes.get(3), nodes.get(1));
        return nodes;
    }

    private static void awaitMoved(List<Server> nodes) {
        Map<String, String> staying = new TreeMap<>(Stored.DATA);
        staying.keySet().removeAll(MOVING.keySet());
        awaitShards(nodes, staying, MOVING);
        ok(nodes.get(1), "SET", "{list}new", "x");
    }

    /** Node {@code i} is in shard {@code i % 2}. */
    private static void awaitShards(List<Server> nodes, Map<String, String> first, Map<String, String> second) {
        for (int i = 0; i < nodes.size(); i++) {
            awaitContents(nodes.get(i), i % 2 == 0 ? first : second);
        }
        awaitAgreement(nodes);
    }

    private static void awaitContents(Server node, Map<String, String> expected) {
        eventually(() -> assertThat(Clusters.info(node, "cluster_state")).isEqualTo("ok"));
        eventually(() -> assertThat(Moves.contents(node)).as("data of %s", node).isEqualTo(expected));
    }
}
