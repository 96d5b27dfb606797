package dev.redshank.bench;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.util.JedisClusterCRC16;

/** Joins servers into a cluster. */
final class Cluster {
    static final int SLOTS = 16_384;

    private static final Duration POLL = Duration.ofMillis(50);

    private Cluster() {}

    static Server node(Contender contender, String cores, String... arguments) throws IOException {
        Stream<String> usual = Stream.of("--cluster-enabled", "yes", "--repl-diskless-sync-delay", "0");
        return new Server(
                contender, cores, Stream.concat(usual, Stream.of(arguments)).toArray(String[]::new));
    }

    /** Shares the slots evenly, in order. */
    static void form(List<Server> primaries) throws IOException, InterruptedException {
        for (int shard = 0; shard < primaries.size(); shard++) {
            primaries.get(shard).awaitFirstPong();
            try (Jedis client = primaries.get(shard).connect()) {
                client.clusterSetConfigEpoch(shard + 1);
                client.clusterAddSlotsRange(
                        firstSlot(shard, primaries.size()), firstSlot(shard + 1, primaries.size()) - 1);
                client.clusterMeet(Server.HOST, primaries.getFirst().port);
            }
        }
        awaitHealthy(primaries);
    }

    static int firstSlot(int shard, int shards) {
        return Math.ceilDiv(shard * SLOTS, shards);
    }

    static int shardOf(String key, int shards) {
        return JedisClusterCRC16.getSlot(key) * shards / SLOTS;
    }

    static void attachReplica(Server replica, Server primary) throws IOException, InterruptedException {
        replica.awaitFirstPong();
        String primaryId = id(primary);
        try (Jedis client = replica.connect()) {
            client.clusterMeet(Server.HOST, primary.port);
            replica.await("meet its primary", () -> client.clusterNodes().contains(primaryId), POLL);
            client.clusterReplicate(primaryId);
        }
        replica.awaitInfo("master_link_status:up");
    }

    /** Until every node knows every other, and finds none at fault. */
    static void awaitHealthy(List<Server> nodes) throws IOException, InterruptedException {
        List<String> ids = nodes.stream().map(Cluster::id).toList();
        for (Server node : nodes) {
            try (Jedis client = node.connect()) {
                node.await("see a healthy cluster", () -> isHealthy(client, ids), POLL);
            }
        }
    }

    private static boolean isHealthy(Jedis client, List<String> ids) {
        String view = client.clusterNodes();
        return client.clusterInfo().contains("cluster_state:ok")
                && ids.stream().allMatch(view::contains)
                && Stream.of("fail", "disconnected", "handshake").noneMatch(view.replace("nofailover", "")::contains);
    }

    static String id(Server node) {
        try (Jedis client = node.connect()) {
            return client.clusterMyId();
        }
    }
}
