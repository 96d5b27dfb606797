package dev.redshank.e2e.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.e2e.support.Server;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.AbstractPipeline;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.RedisClusterClient;
import redis.clients.jedis.Response;

interface JedisCases {
    SharedCluster cluster();

    @Test
    default void jedisPipelinesAcrossShards() {
        try (RedisClusterClient jedis = jedis(SharedCluster.PASSWORD);
                AbstractPipeline pipeline = jedis.pipelined()) {
            List<Response<Map<String, String>>> users = new ArrayList<>();
            for (int i = 0; i < 300; i++) {
                pipeline.hset("jedis:user:" + i, Map.of("name", "é" + i, "visits", "1"));
                pipeline.hincrBy("jedis:user:" + i, "visits", i);
                users.add(pipeline.hgetAll("jedis:user:" + i));
            }
            pipeline.sync();

            for (int i = 0; i < 300; i++) {
                assertThat(users.get(i).get()).isEqualTo(Map.of("name", "é" + i, "visits", "" + (i + 1)));
            }
            for (Server node : cluster().nodes()) {
                assertThat(cluster().call(node, "KEYS", "jedis:user:*").elements())
                        .isNotEmpty();
            }
        }
    }

    @Test
    default void jedisFollowsALeaderboardToAnotherShard() {
        try (RedisClusterClient jedis = jedis(SharedCluster.PASSWORD)) {
            jedis.zadd("jedis:board", Map.of("ann", 3.0, "bob", 2.0, "cy", 1.0));

            cluster().moveSlotOf("jedis:board");

            assertThat(jedis.zincrby("jedis:board", 2.5, "cy")).isEqualTo(3.5);
            assertThat(jedis.zrange("jedis:board", 0, -1)).containsExactly("bob", "ann", "cy");
        }
    }

    @Test
    default void jedisIsRefusedWithAWrongPassword() {
        assertThatThrownBy(() -> jedis("wrong").close()).hasStackTraceContaining("WRONGPASS");
    }

    private RedisClusterClient jedis(String password) {
        return RedisClusterClient.builder()
                .nodes(Set.of(new HostAndPort(Server.HOST, cluster().seed().port())))
                .clientConfig(DefaultJedisClientConfig.builder()
                        .password(password)
                        .timeoutMillis((int) SharedCluster.LIMIT.toMillis())
                        .build())
                .build();
    }
}
