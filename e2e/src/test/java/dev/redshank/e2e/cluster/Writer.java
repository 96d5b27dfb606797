package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Server;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.RedisClusterClient;

/** A real cluster client that writes new keys without pause, and afterwards reads back all that were acknowledged. */
final class Writer implements AutoCloseable {
    private static final int MAX_ATTEMPTS = 300;

    private static final int STRIDE = 100;

    private final RedisClusterClient client;
    private final AtomicInteger acknowledged = new AtomicInteger();
    private final AtomicBoolean stopping = new AtomicBoolean();
    private final CompletableFuture<Void> writing;

    Writer(List<Server> nodes) {
        client = RedisClusterClient.builder()
                .nodes(nodes.stream()
                        .map(node -> new HostAndPort(Server.HOST, node.port()))
                        .collect(Collectors.toSet()))
                .clientConfig(
                        DefaultJedisClientConfig.builder().timeoutMillis(30_000).build())
                .maxAttempts(MAX_ATTEMPTS)
                .maxTotalRetriesDuration(Duration.ofMinutes(1))
                .build();
        writing = CompletableFuture.runAsync(
                this::write, task -> Thread.ofPlatform().daemon().start(task));
        awaitProgress();
    }

    void awaitProgress() {
        int wanted = acknowledged.get() + STRIDE;
        eventually(() ->
                assertThat(writing.isDone() || acknowledged.get() > wanted).isTrue());
    }

    void verify() {
        awaitProgress();
        stopping.set(true);
        writing.join();
        for (int i = 0; i < acknowledged.get(); i++) {
            assertThat(client.get("key:" + i)).as("key:%d", i).isEqualTo("value:" + i);
        }
    }

    private void write() {
        for (int i = 0; !stopping.get(); i++) {
            client.set("key:" + i, "value:" + i);
            acknowledged.incrementAndGet();
            // Keeps the number of keys to move and read back modest.
            LockSupport.parkNanos(1_000_000);
        }
    }

    @Override
    public void close() {
        stopping.set(true);
        client.close();
    }
}
