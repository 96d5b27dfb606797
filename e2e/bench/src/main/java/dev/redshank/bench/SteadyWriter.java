package dev.redshank.bench;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;

/** Overwrites random keys at a fixed rate from another thread, and remembers the longest wait for a reply. */
final class SteadyWriter implements AutoCloseable {
    static final int WRITES_PER_SECOND = 50_000;

    private static final int BATCH = 50;
    private static final long PERIOD_NANOS = 1_000_000_000L * BATCH / WRITES_PER_SECOND;

    private final AtomicLong longestNanos = new AtomicLong();
    private final CompletableFuture<Void> done;
    private volatile boolean stopping;

    SteadyWriter(Server server, KeyRange keys) {
        done = CompletableFuture.runAsync(
                () -> write(server, keys), Thread.ofPlatform().daemon()::start);
    }

    /** Since the last call. */
    Duration takeLongestWait() {
        return Duration.ofNanos(longestNanos.getAndSet(0));
    }

    @Override
    public void close() {
        stopping = true;
        done.join();
    }

    private void write(Server server, KeyRange keys) {
        try (Jedis client = server.connect()) {
            while (!stopping) {
                long start = System.nanoTime();
                Pipeline pipeline = client.pipelined();
                for (int i = 0; i < BATCH; i++) {
                    pipeline.set(keys.key(ThreadLocalRandom.current().nextInt(keys.count())), Load.VALUE);
                }
                pipeline.sync();
                long took = System.nanoTime() - start;
                longestNanos.accumulateAndGet(took, Math::max);
                LockSupport.parkNanos(PERIOD_NANOS - took);
            }
        }
    }
}
