package dev.redshank.e2e.ring;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.redshank.e2e.cluster.Clusters;
import dev.redshank.e2e.support.Contents;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.transfer.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.RedisClusterClient;

/** Client-side sharding over standalone nodes, and the way from there to a cluster. */
class RingIT {
    private static final int USERS = 300;
    private static final long DAY_SECONDS = 86_400;

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void aRingSpreadsKeysByWeightAndImportMovesThemIntoACluster() throws IOException, ReflectiveOperationException {
        List<Server> nodes = SERVERS.start(3, Product.REDSHANK, "--repl-diskless-sync-delay", "0");
        Map<Server, Integer> weights = new LinkedHashMap<>();
        nodes.forEach(node -> weights.put(node, node.equals(nodes.getLast()) ? 2 : 1));

        try (Ring ring = new Ring(weights)) {
            List<String> keys = fill(ring);

            for (int i = 0; i < USERS; i++) {
                assertThat(ring.call("get", "name:" + i)).isEqualTo("é" + i);
                assertThat(ring.call("hgetAll", "user:" + i)).isEqualTo(Map.of("visits", "" + i));
            }
            assertThat(ring.call("lrange", "queue", 0L, -1L)).isEqualTo(List.of("a", "b"));
            for (Server node : nodes) {
                List<String> held = node.call("KEYS", "*").texts();
                assertThat(new HashSet<>(held))
                        .isEqualTo(keys.stream()
                                .filter(key -> ring.portOf(key) == node.port())
                                .collect(Collectors.toSet()));
                assertThat((double) held.size() / keys.size()).isCloseTo(weights.get(node) / 4.0, within(0.07));
            }

            List<Server> cluster = Clusters.ours(SERVERS, 2, 2);
            moveWhileWriting(ring, nodes, cluster.getFirst());

            Map<String, String> moved = contents(cluster);
            assertThat(moved).hasSize(keys.size() + 1);
            Contents.assertEqual(moved, contents(nodes), "the cluster's data");
            try (RedisClusterClient client = RedisClusterClient.create(
                    new HostAndPort(Server.HOST, cluster.getLast().port()))) {
                assertThat(client.get("name:7")).isEqualTo("é7");
                assertThat(client.ttl("name:7")).isBetween(1L, DAY_SECONDS);
                assertThat(client.lrange("queue", 0, -1)).containsExactly("a", "b", "c");
            }
        }
    }

    /** It adds one key. */
    private static void moveWhileWriting(Ring ring, List<Server> nodes, Server target) throws IOException {
        Path cutover = target.directory().resolve("cut-over");
        List<Object> arguments = new ArrayList<>(List.of("import", "--to", target, "--cutover-file", cutover));
        nodes.forEach(node -> arguments.addAll(List.of("--from", node)));
        try (Run run = Run.start(arguments.toArray())) {
            eventually(() -> assertThat(nodes)
                    .as(run.output())
                    .allMatch(node -> String.valueOf(node.info("slave0")).contains("online")));
            ring.call("rpush", "queue", new String[] {"c"});
            ring.call("set", "late", "written during the import");
            Files.createFile(cutover);
            run.awaitExit(0);
        }
    }

    private static Map<String, String> contents(List<Server> servers) {
        Map<String, String> all = new HashMap<>();
        servers.forEach(server -> all.putAll(Contents.of(server.connect())));
        return all;
    }

    /** Returns the keys. */
    private static List<String> fill(Ring ring) {
        List<String> keys = new ArrayList<>(List.of("queue", "tags", "scores"));
        ring.call("rpush", "queue", new String[] {"a", "b"});
        ring.call("sadd", "tags", new String[] {"red"});
        ring.call("zadd", "scores", 1.5, "ann");
        for (int i = 0; i < USERS; i++) {
            ring.call("setex", "name:" + i, DAY_SECONDS, "é" + i);
            ring.call("hincrBy", "user:" + i, "visits", (long) i);
            keys.addAll(List.of("name:" + i, "user:" + i));
        }
        return keys;
    }
}
