package dev.redshank.e2e.sentinel;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.api.StatefulRedisConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.JedisClientConfig;
import redis.clients.jedis.RedisSentinelClient;

/** Jedis, Lettuce and redis-py, each finding the primaries through sentinels, and each kept across a failover. */
final class SentinelClients implements AutoCloseable {
    static final List<String> NAMES = List.of("jedis", "lettuce", "redis-py");

    private final Map<String, RedisSentinelClient> jedis = new HashMap<>();
    private final Map<String, StatefulRedisConnection<String, String>> lettuce = new HashMap<>();
    private final RedisClient lettuceClient = RedisClient.create();
    private final Process python;

    SentinelClients(List<Server> sentinels, Set<String> groups) throws IOException {
        ProcessBuilder program = new ProcessBuilder(
                "python3",
                Product.ROOT
                        .resolve("e2e/src/test/resources/clients/redis_py_sentinel.py")
                        .toString(),
                Server.HOST);
        sentinels.forEach(sentinel -> program.command().add("" + sentinel.port()));
        program.environment()
                .put(
                        "PYTHONPATH",
                        Product.locate("scripts/client-libraries", "redis-py").toString());
        python = program.redirectErrorStream(true).start();
        Set<HostAndPort> addresses = sentinels.stream()
                .map(sentinel -> new HostAndPort(Server.HOST, sentinel.port()))
                .collect(Collectors.toSet());
        JedisClientConfig patient =
                DefaultJedisClientConfig.builder().timeoutMillis(20_000).build();
        for (String group : groups) {
            jedis.put(
                    group,
                    RedisSentinelClient.builder()
                            .masterName(group)
                            .sentinels(addresses)
                            .clientConfig(patient)
                            .sentinelClientConfig(patient)
                            .build());
            RedisURI.Builder uri = RedisURI.builder().withSentinelMasterId(group);
            sentinels.forEach(sentinel -> uri.withSentinel(Server.HOST, sentinel.port()));
            lettuce.put(group, lettuceClient.connect(uri.build()));
        }
    }

    /** Each sets the key {@code prefix:name} to its name. As an application would, it repeats a write that fails. */
    void write(String group, String prefix) {
        eventually(() -> assertThatCode(() -> jedis.get(group).set(prefix + ":jedis", "jedis"))
                .doesNotThrowAnyException());
        eventually(() -> assertThatCode(() -> lettuce.get(group).sync().set(prefix + ":lettuce", "lettuce"))
                .doesNotThrowAnyException());
        eventually(() -> {
            python.outputWriter().append(group + " " + prefix + ":redis-py\n").flush();
            assertThat(python.inputReader().readLine()).isEqualTo("True");
        });
    }

    @Override
    public void close() {
        python.destroyForcibly();
        jedis.values().forEach(RedisSentinelClient::close);
        lettuceClient.shutdown(Duration.ZERO, Duration.ofSeconds(30));
    }
}
