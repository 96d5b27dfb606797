package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.cluster.Clusters.id;
import static dev.redshank.e2e.cluster.Clusters.ok;
import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Lan;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Three shards in a {@link Lan}, in durable mode with every write synced to disk. Node {@code i} is in shard {@code i % 3}. */
final class LanCluster {
    static final int SHARDS = 3;

    /** A short timeout keeps faults cheap. The failovers that it causes on a loaded machine are just more faults. */
    static final int NODE_TIMEOUT_MS = 500;

    private final Lan lan;
    private final List<Server> nodes = new CopyOnWriteArrayList<>();
    private final List<Server> everLaunched = new ArrayList<>();
    private final Map<Server, String> ids = new HashMap<>();
    private int syncReplicas = 1;

    LanCluster(Lan lan, int size) {
        this.lan = lan;
        IntStream.range(0, size).forEach(_ -> nodes.add(launch()));
        Clusters.join(SHARDS, nodes, lan.ip(nodes.getFirst()));
    }

    /** The list follows replacements. */
    List<Server> nodes() {
        return nodes;
    }

    List<Server> members(int shard) {
        return nodes.stream().filter(node -> shardOf(node) == shard).toList();
    }

    List<Server> othersInShard(Server member) {
        return members(shardOf(member)).stream()
                .filter(node -> !node.equals(member))
                .toList();
    }

    int shardOf(Server node) {
        return nodes.indexOf(node) % SHARDS;
    }

    static boolean isPrimary(Server node) {
        return node.call("ROLE").get(0).text().equals("master");
    }

    static void setNodeTimeout(Server node, int ms) {
        ok(node, "CONFIG", "SET", "cluster-node-timeout", ms);
    }

    /** Waits until exactly one of these is a primary. All must be running. */
    static Server primaryAmong(List<Server> members) {
        AtomicReference<Server> primary = new AtomicReference<>();
        eventually(() -> assertThat(members.stream().filter(LanCluster::isPrimary))
                .as("the primaries among %s", members)
                .singleElement()
                .satisfies(primary::set));
        return primary.get();
    }

    /** The slots, of those given, that the node believes to be its shard's. */
    List<Integer> slotsOf(Server node, List<Integer> slots) {
        List<Integer> ports = members(shardOf(node)).stream().map(Server::port).toList();
        List<Reply> ranges = node.call("CLUSTER", "SLOTS").elements().stream()
                .filter(range -> ports.contains((int) range.get(2).get(1).number()))
                .toList();
        return slots.stream()
                .filter(slot -> ranges.stream()
                        .anyMatch(range -> range.get(0).number() <= slot
                                && slot <= range.get(1).number()))
                .toList();
    }

    /** Kills the member for good, has all forget it once its shard has another primary, and attaches a new node. */
    void replace(Server old) {
        String oldId = id(old);
        List<Server> survivors = othersInShard(old);
        Server fresh = launch();
        old.kill();
        primaryAmong(survivors);
        nodes.set(nodes.indexOf(old), fresh.awaitReady());
        lan.remove(old);
        for (Server node : nodes) {
            eventually(() -> {
                node.call("CLUSTER", "FORGET", oldId);
                assertThat(node.call("CLUSTER", "NODES").text()).doesNotContain(oldId);
            });
        }
        ok(
                fresh,
                "CLUSTER",
                "MEET",
                lan.ip(survivors.getFirst()),
                survivors.getFirst().port());
        eventually(() -> ok(fresh, "CLUSTER", "REPLICATE", id(primaryAmong(survivors))));
    }

    /** Restores the node timeout, and waits until each shard can lose a member again without breaking a promise. */
    void awaitWhole() {
        nodes.forEach(node -> setNodeTimeout(node, NODE_TIMEOUT_MS));
        for (Server node : nodes) {
            String quorum = members(shardOf(node)).stream()
                    .map(member -> ids.computeIfAbsent(member, Clusters::id))
                    .sorted()
                    .collect(Collectors.joining(",", syncReplicas + ",", ""));
            eventually(() -> {
                Map<String, String> info = Wire.fields(node.call("INFO", "replication"));
                assertThat(info).as("%s", node).doesNotContainEntry("master_link_status", "down");
                if (syncReplicas > 0) {
                    assertThat(info)
                            .as("%s", node)
                            .containsEntry("sync_replicas_vouches", "1")
                            .containsEntry("sync_replicas_quorums", quorum);
                }
            });
        }
        Clusters.awaitAgreement(nodes);
    }

    void endDurableMode() {
        syncReplicas = 0;
        eventually(() -> {
            nodes.forEach(node -> ok(node, "CONFIG", "SET", "sync-replicas", 0));
            assertThat(nodes).allMatch(node -> node.info("sync_replicas_state").equals("off"));
        });
    }

    void copyLogsTo(Path directory) throws IOException {
        for (Server node : everLaunched) {
            Files.copy(node.logFile(), directory.resolve(node.port() + ".log"));
        }
    }

    private Server launch() {
        String directives = "--sync-replicas " + syncReplicas + " --appendonly yes --appendfsync always"
                + " --cluster-allow-replica-migration no --cluster-require-full-coverage no"
                + " --cluster-replica-validity-factor 0"
                // The network is gone when the nodes are stopped, so each would wait for its replicas in vain.
                + " --cluster-handover-on-shutdown no --shutdown-timeout 0";
        Server node = lan.create(Product.REDSHANK, Clusters.arguments(directives.split(" ")));
        everLaunched.add(node);
        return node.launch();
    }
}
