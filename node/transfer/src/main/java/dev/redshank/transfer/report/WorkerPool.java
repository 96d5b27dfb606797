package dev.redshank.transfer.report;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Runs one task per shard or file, a few at a time. */
public final class WorkerPool {
    /** The pool is small, because each thread holds one value and one S3 part in memory. */
    private static final int THREADS = 4;

    private static final ExecutorService POOL = Executors.newFixedThreadPool(
            THREADS, Thread.ofPlatform().daemon().name("worker-", 1).factory());

    @FunctionalInterface
    public interface Task<T> {
        void run(T item) throws IOException;
    }

    private WorkerPool() {}

    /**
     * Runs the task for each item, and returns when none is running. After an unchecked exception, items not yet begun
     * are skipped.
     */
    public static <T> void forEach(List<T> items, Task<T> task) throws IOException {
        AtomicReference<@Nullable RuntimeException> fatal = new AtomicReference<>();
        AtomicReference<@Nullable IOException> retryable = new AtomicReference<>();
        CompletableFuture.allOf(items.stream()
                        .map(item -> CompletableFuture.runAsync(
                                () -> {
                                    try {
                                        if (fatal.get() == null) {
                                            task.run(item);
                                        }
                                    } catch (IOException e) {
                                        retryable.compareAndSet(null, e);
                                    } catch (RuntimeException e) {
                                        fatal.compareAndSet(null, e);
                                    }
                                },
                                POOL))
                        .toArray(CompletableFuture<?>[]::new))
                .join();
        RuntimeException failure = fatal.get();
        if (failure != null) {
            throw failure;
        }
        IOException fault = retryable.get();
        if (fault != null) {
            throw fault;
        }
    }
}
