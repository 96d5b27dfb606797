package dev.redshank.e2e.clients;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.redisson.Redisson;
import org.redisson.api.RBucket;
import org.redisson.api.RLock;
import org.redisson.api.RMap;
import org.redisson.api.RMapCache;
import org.redisson.api.RedissonClient;
import org.redisson.config.Config;

interface RedissonCases {
    SharedCluster cluster();

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    default void aRedissonLockAdmitsOneThreadAtATime(boolean fair) throws Exception {
        withRedisson(redisson -> {
            RLock lock = fair ? redisson.getFairLock("redisson:fair") : redisson.getLock("redisson:lock");
            RBucket<Integer> counter = redisson.getBucket("redisson:counter");
            counter.set(0);
            Callable<Void> worker = () -> {
                for (int i = 0; i < 15; i++) {
                    assertThat(lock.tryLock(SharedCluster.LIMIT.toSeconds(), TimeUnit.SECONDS))
                            .isTrue();
                    try {
                        counter.set(counter.get() + 1);
                    } finally {
                        lock.unlock();
                    }
                }
                return null;
            };
            try (ExecutorService threads = Executors.newFixedThreadPool(4)) {
                for (Future<Void> result : threads.invokeAll(Collections.nCopies(4, worker))) {
                    result.get();
                }
            }

            assertThat(counter.get()).isEqualTo(60);
            assertThat(lock.isLocked()).isFalse();
        });
    }

    @Test
    default void aRedissonMapBehavesAsAConcurrentMap() throws Exception {
        withRedisson(redisson -> {
            RMap<String, Integer> map = redisson.getMap("redisson:map");
            Map<String, Integer> expected = new ConcurrentHashMap<>();
            for (Map<String, Integer> each : List.of(map, expected)) {
                each.putAll(IntStream.range(0, 300).boxed().collect(Collectors.toMap(i -> "k" + i, i -> i)));
                assertThat(each.putIfAbsent("k1", -1)).isOne();
                assertThat(each.replace("k2", 2, 20)).isTrue();
                assertThat(each.remove("k3", 4)).isFalse();
                assertThat(each.remove("k4")).isEqualTo(4);
                assertThat(each.merge("k5", 10, Integer::sum)).isEqualTo(15);
            }

            assertThat(map.readAllMap()).isEqualTo(expected);
            assertThat(new HashMap<>(map)).as("what a scan finds").isEqualTo(expected);
        });
    }

    @Test
    default void aRedissonCacheExpiresAndEvictsEntries() throws Exception {
        withRedisson(redisson -> {
            RMapCache<String, String> cache = redisson.getMapCache("redisson:cache");
            cache.put("lasting", "a", 1, TimeUnit.HOURS);
            cache.put("brief", "b", 200, TimeUnit.MILLISECONDS);

            eventually(() -> assertThat(cache.readAllMap()).isEqualTo(Map.of("lasting", "a")));
            assertThat(cache.remainTimeToLive("lasting")).isBetween(3_000_000L, 3_600_000L);

            RMapCache<String, String> bounded = redisson.getMapCache("redisson:bounded");
            bounded.setMaxSize(3);
            IntStream.range(0, 10).forEach(i -> bounded.put("k" + i, "v"));
            assertThat(bounded.readAllKeySet()).hasSize(3).contains("k9");
        });
    }

    interface Work {
        void run(RedissonClient redisson) throws Exception;
    }

    private void withRedisson(Work work) throws Exception {
        int limitMs = (int) SharedCluster.LIMIT.toMillis();
        Config config = new Config()
                .setPassword(SharedCluster.PASSWORD)
                .setNettyThreads(2)
                .setThreads(2);
        config.useClusterServers()
                .addNodeAddress("redis://" + cluster().seed().address())
                .setMasterConnectionMinimumIdleSize(6)
                .setSlaveConnectionMinimumIdleSize(2)
                // Attempts are a second or two apart, and also bound the wait for a new connection.
                .setRetryAttempts(30)
                .setSubscriptionTimeout(limitMs)
                .setConnectTimeout(limitMs)
                .setTimeout(limitMs);
        RedissonClient redisson = Redisson.create(config);
        try {
            work.run(redisson);
        } finally {
            redisson.shutdown();
        }
    }
}
