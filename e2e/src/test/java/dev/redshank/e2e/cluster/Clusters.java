package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Tool;
import dev.redshank.e2e.support.Wire;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Forms clusters of real processes, and reads their state. */
public final class Clusters {
    static final int SLOTS = 16_384;

    /** Long enough that a loaded machine causes no failover of its own. */
    static final String NODE_TIMEOUT_MS = "5000";

    private static final String[] ARGUMENTS = {
        "--cluster-enabled",
        "yes",
        "--cluster-node-timeout",
        NODE_TIMEOUT_MS,
        "--repl-diskless-sync-delay",
        "0",
        "--repl-ping-replica-period",
        "1"
    };

    private Clusters() {}

    public static String[] arguments(String... more) {
        return Stream.concat(Stream.of(ARGUMENTS), Stream.of(more)).toArray(String[]::new);
    }

    /** Starts the nodes and shares the slots among the first ones. Node {@code i} is in shard {@code i % shards}. */
    public static List<Server> form(Servers servers, int shards, Product... products) {
        List<Server> nodes = Stream.of(products)
                .map(product -> servers.create(product, arguments()).launch())
                .toList();
        return join(shards, nodes);
    }

    /** As {@link #form}, for nodes that have been launched. */
    public static List<Server> join(int shards, List<Server> nodes) {
        return join(shards, nodes, nodes.getFirst().host());
    }

    /** For nodes that reach the first one at another IP than the test does. */
    static List<Server> join(int shards, List<Server> nodes, String firstIp) {
        nodes.forEach(Server::awaitReady);
        for (int i = 0; i < nodes.size(); i++) {
            ok(nodes.get(i), "CLUSTER", "SET-CONFIG-EPOCH", i + 1);
            if (i < shards) {
                ok(nodes.get(i), "CLUSTER", "ADDSLOTSRANGE", i * SLOTS / shards, (i + 1) * SLOTS / shards - 1);
            }
        }
        nodes.stream()
                .skip(1)
                .forEach(node ->
                        ok(node, "CLUSTER", "MEET", firstIp, nodes.getFirst().port()));
        awaitAgreement(nodes);
        for (int i = shards; i < nodes.size(); i++) {
            ok(nodes.get(i), "CLUSTER", "REPLICATE", id(nodes.get(i % shards)));
        }
        for (int i = shards; i < nodes.size(); i++) {
            awaitReplicaOf(nodes.get(i), nodes.get(i % shards));
        }
        awaitAgreement(nodes);
        // Peers count on a replica only once it has told them that it is in sync.
        List<String> ids = nodes.stream().map(Clusters::id).toList();
        for (Server node : nodes) {
            eventually(
                    () -> assertThat(node.call("CLUSTER", "SLOTS").toString()).contains(ids));
        }
        return nodes;
    }

    public static List<Server> ours(Servers servers, int shards, int nodes) {
        return form(
                servers, shards, Collections.nCopies(nodes, Product.REDSHANK).toArray(Product[]::new));
    }

    public static void ok(Server node, Object... command) {
        assertThat(node.call(command)).as("%s on %s", List.of(command), node).hasToString("+OK");
    }

    public static String id(Server node) {
        return node.call("CLUSTER", "MYID").text();
    }

    static String info(Server node, String field) {
        return Wire.fields(node.call("CLUSTER", "INFO")).get(field);
    }

    /** Every node is ok, and all give the same addresses, roles and slots. */
    static void awaitAgreement(List<Server> nodes) {
        eventually(() -> {
            List<String> expected = view(nodes.getFirst());
            for (Server node : nodes) {
                assertThat(info(node, "cluster_state"))
                        .as("the state of %s", node)
                        .isEqualTo("ok");
                assertThat(view(node))
                        .as("the view of %s", node)
                        .isEqualTo(expected)
                        .anyMatch(line -> line.startsWith(id(node)));
            }
        });
    }

    /** The replica's link is up, and it has all that the primary had when this was called. */
    public static void awaitReplicaOf(Server replica, Server primary) {
        long offset = Long.parseLong(primary.info("master_repl_offset"));
        eventually(() -> {
            Map<String, String> info = Wire.fields(replica.call("INFO", "replication"));
            assertThat(info)
                    .containsEntry("master_port", "" + primary.port())
                    .containsEntry("master_link_status", "up");
            assertThat(Long.parseLong(info.get("slave_repl_offset"))).isGreaterThanOrEqualTo(offset);
        });
    }

    static void awaitPrimary(Server node) {
        eventually(() -> assertThat(node.info("role")).isEqualTo("master"));
    }

    /** Runs {@code redis-cli --cluster}, which must succeed, and returns its output. */
    static String manage(Object... arguments) {
        Stream<Object> start = Stream.of(Product.REDIS_CLI.executable(), "--cluster-yes", "--cluster");
        Tool.Result result = Tool.run(Stream.concat(start, Stream.of(arguments)).toArray());
        assertThat(result.status()).as(result.output()).isZero();
        return result.output();
    }

    private static List<String> view(Server node) {
        return node.call("CLUSTER", "NODES")
                .text()
                .lines()
                .map(line -> List.of(line.replace("myself,", "").split(" ", -1)))
                .map(fields -> String.join(" ", fields.subList(0, 4)) + fields.subList(8, fields.size()))
                .sorted()
                .toList();
    }
}
