package dev.redshank.bench;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;

/** Writes at a fixed rate from another thread, and remembers the longest wait for a reply. */
final class SteadyWriter implements AutoCloseable {
    static final int WRITES_PER_SECOND = 50_000;

    private static final int BATCH = 50;

    private final AtomicLong longestNanos = new AtomicLong();
    private final CompletableFuture<Void> done;
    private volatile boolean stopping;
    private volatile long answeredStartNanos = System.nanoTime();

    /** Overwrites random keys. */
    SteadyWriter(Server server, KeyRange keys) {
        this(server, WRITES_PER_SECOND, BATCH, pipeline -> {
            for (int i = 0; i < BATCH; i++) {
                pipeline.set(keys.key(ThreadLocalRandom.current().nextInt(keys.count())), Load.VALUE);
            }
        });
    }

    SteadyWriter(Server server, int writesPerSecond, int writesPerBatch, Consumer<Pipeline> batch) {
        long periodNanos = 1_000_000_000L * writesPerBatch / writesPerSecond;
        done = CompletableFuture.runAsync(
                () -> write(server, periodNanos, batch), Thread.ofPlatform().daemon()::start);
    }

    /** Since the last call. */
    Duration takeLongestWait() {
        return Duration.ofNanos(longestNanos.getAndSet(0));
    }

    /** As {@link #takeLongestWait}, once the write that is under way has been answered. */
    Duration awaitLongestWait() throws InterruptedException {
        for (long now = System.nanoTime(); answeredStartNanos - now < 0 && !done.isDone(); ) {
            Thread.sleep(1);
        }
        return takeLongestWait();
    }

    @Override
    public void close() {
        stopping = true;
        done.join();
    }

    private void write(Server server, long periodNanos, Consumer<Pipeline> batch) {
        try (Jedis client = server.connect()) {
            while (!stopping) {
                long start = System.nanoTime();
                Pipeline pipeline = client.pipelined();
                batch.accept(pipeline);
                pipeline.sync();
                long took = System.nanoTime() - start;
                longestNanos.accumulateAndGet(took, Math::max);
                answeredStartNanos = start;
                LockSupport.parkNanos(periodNanos - took);
            }
        }
    }
}
