package dev.redshank.e2e.clients;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Server;
import io.lettuce.core.RedisURI;
import io.lettuce.core.cluster.ClusterClientOptions;
import io.lettuce.core.cluster.ClusterTopologyRefreshOptions;
import io.lettuce.core.cluster.RedisClusterClient;
import io.lettuce.core.protocol.ProtocolVersion;
import io.lettuce.core.pubsub.RedisPubSubAdapter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

interface LettuceCases {
    SharedCluster cluster();

    @Test
    default void lettuceSpeaksResp3ToEveryShard() {
        try (RedisClusterClient client = lettuce();
                var connection = client.connect()) {
            var redis = connection.sync();
            Map<String, String> values =
                    IntStream.range(0, 100).boxed().collect(Collectors.toMap(i -> "lettuce:value:" + i, i -> "v" + i));
            redis.mset(values);
            redis.hset("lettuce:hash", values);
            redis.zadd("lettuce:scores", 0.1, "low");

            assertThat(redis.mget(values.keySet().toArray(String[]::new)))
                    .hasSize(100)
                    .allMatch(pair -> pair.getValue().equals(values.get(pair.getKey())));
            assertThat(redis.hgetall("lettuce:hash")).isEqualTo(values);
            assertThat(redis.zscore("lettuce:scores", "low")).isEqualTo(0.1);
            for (Server node : cluster().nodes()) {
                assertThat(redis.getConnection(cluster().id(node)).clientInfo()).contains(" resp=3");
            }
        }
    }

    @Test
    default void lettuceRefreshesItsTopologyWhenASlotMoves() {
        String key = "lettuce:moving";
        int slot = (int) cluster().slot(key);
        try (RedisClusterClient client = lettuce();
                var connection = client.connect()) {
            connection.sync().rpush(key, "a", "b");

            String target = cluster().id(cluster().moveSlotOf(key));

            eventually(() -> {
                assertThat(connection.sync().lrange(key, 0, -1)).containsExactly("a", "b");
                assertThat(client.getPartitions().getPartitionBySlot(slot).getNodeId())
                        .isEqualTo(target);
            });
        }
    }

    @Test
    default void lettuceHearsChannelsAndShardChannels() {
        Queue<String> heard = new ConcurrentLinkedQueue<>();
        try (RedisClusterClient client = lettuce();
                var publisher = client.connect();
                var subscriber = client.connectPubSub()) {
            subscriber.setNodeMessagePropagation(true);
            subscriber.addListener(new RedisPubSubAdapter<String, String>() {
                @Override
                public void message(String channel, String message) {
                    heard.add(channel + " " + message);
                }

                @Override
                public void smessage(String channel, String message) {
                    heard.add("shard " + channel + " " + message);
                }
            });
            subscriber.sync().subscribe("lettuce:news");
            subscriber.sync().ssubscribe("lettuce:local");

            List<String> expected = new ArrayList<>(List.of("shard lettuce:local hello"));
            assertThat(publisher.sync().spublish("lettuce:local", "hello")).isOne();
            for (Server node : cluster().nodes()) {
                publisher.getConnection(cluster().id(node)).sync().publish("lettuce:news", node.address());
                expected.add("lettuce:news " + node.address());
            }

            eventually(() -> assertThat(heard).containsExactlyInAnyOrderElementsOf(expected));
        }
    }

    private RedisClusterClient lettuce() {
        RedisClusterClient client = RedisClusterClient.create(
                RedisURI.Builder.redis(Server.HOST, cluster().seed().port())
                        .withPassword(SharedCluster.PASSWORD.toCharArray())
                        .withTimeout(SharedCluster.LIMIT)
                        .build());
        client.setOptions(ClusterClientOptions.builder()
                .protocolVersion(ProtocolVersion.RESP3)
                .topologyRefreshOptions(ClusterTopologyRefreshOptions.builder()
                        .adaptiveRefreshTriggersTimeout(Duration.ofMillis(200))
                        .build())
                .build());
        return client;
    }
}
