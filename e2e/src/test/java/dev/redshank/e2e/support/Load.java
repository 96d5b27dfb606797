package dev.redshank.e2e.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.UncheckedIOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongFunction;

/** Writes from another thread until it is closed, so that a test can act on a busy server. */
public final class Load implements AutoCloseable {
    private final AtomicBoolean stopping = new AtomicBoolean();
    private final AtomicLong acknowledged = new AtomicLong();
    private final CompletableFuture<Void> done;

    /** Sends the commands numbered 0, 1, 2... in pipelines, until it is closed, refused, or the connection breaks. */
    public Load(Server server, int pipeline, LongFunction<List<?>> command) {
        Wire wire = server.connect();
        done = CompletableFuture.runAsync(
                () -> write(wire, pipeline, command), Thread.ofPlatform().daemon()::start);
    }

    /** How many commands, from the first on, were answered without an error. */
    public long acknowledged() {
        return acknowledged.get();
    }

    public void awaitMore(long commands) {
        long target = acknowledged() + commands;
        Eventually.eventually(() -> assertThat(acknowledged()).isGreaterThanOrEqualTo(target));
    }

    @Override
    public void close() {
        stopping.set(true);
        done.join();
    }

    private void write(Wire wire, int pipeline, LongFunction<List<?>> command) {
        try {
            while (!stopping.get()) {
                for (int i = 0; i < pipeline; i++) {
                    wire.send(command.apply(acknowledged() + i).toArray());
                }
                for (int i = 0; i < pipeline; i++) {
                    if (wire.read().isError()) {
                        return;
                    }
                    acknowledged.incrementAndGet();
                }
            }
        } catch (UncheckedIOException _) {
            // The test killed the server.
        }
    }
}
