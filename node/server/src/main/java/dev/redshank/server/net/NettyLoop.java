package dev.redshank.server.net;

import dev.redshank.platform.Clock;
import dev.redshank.platform.EventLoop;
import io.netty.channel.Channel;
import io.netty.channel.DefaultChannelPromise;
import io.netty.channel.ManualIoEventLoop;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The event loop of a real process: Netty moves its bytes, and each executor for blocking work is a thread. */
public final class NettyLoop extends EventLoop {
    private static final long FINISH_TIMEOUT_SECONDS = 30;

    private record Completion(Consumer<Optional<IOException>> whenDone, Optional<IOException> failure)
            implements Runnable {
        @Override
        public void run() {
            whenDone.accept(failure);
        }
    }

    private final ManualIoEventLoop io;
    private final Map<String, ExecutorService> executors = new HashMap<>();
    private @Nullable Throwable failureInCallback;

    public NettyLoop(Transport transport, Clock clock) {
        super(clock);
        this.io = new ManualIoEventLoop(Thread.currentThread(), transport.ioHandlers());
    }

    @Override
    protected void pollLinks(long waitNanos) {
        if (waitNanos <= 0) {
            io.runNow();
        } else {
            io.run(waitNanos);
        }
        if (failureInCallback != null) {
            throw new IllegalStateException("a link's handler failed", failureInCallback);
        }
    }

    @Override
    protected void wakeUp() {
        if (!io.inEventLoop()) {
            // Netty's wakeup() is lost if the loop has looked at its tasks and not yet begun to wait.
            io.execute(() -> {});
        }
    }

    ManualIoEventLoop io() {
        return io;
    }

    /** On the data thread this takes effect at once. */
    void register(Channel channel) {
        channel.unsafe().register(io, new DefaultChannelPromise(channel, io));
    }

    /** Netty would log and swallow what a handler throws, and the node would go on with a broken invariant. */
    void failSoon(Throwable failure) {
        failureInCallback = failure;
    }

    @Override
    public void offload(String executor, Blocking work, Consumer<Optional<IOException>> whenDone) {
        executors
                .computeIfAbsent(
                        executor,
                        name -> Executors.newSingleThreadExecutor(
                                Thread.ofPlatform().name(name).daemon().factory()))
                .execute(() -> post(attempt(work, whenDone)));
    }

    /** Waits for the offloaded work and runs its callbacks, when the process ends. */
    public void finishOffloadedWork() {
        while (!executors.isEmpty()) {
            List<ExecutorService> finishing = List.copyOf(executors.values());
            executors.clear();
            for (ExecutorService executor : finishing) {
                executor.shutdown();
                try {
                    boolean _ = executor.awaitTermination(FINISH_TIMEOUT_SECONDS, TimeUnit.SECONDS);
                } catch (InterruptedException e) {
                    Thread.currentThread().interrupt();
                }
            }
            List<Runnable> left = drainTasks();
            left.stream().filter(Completion.class::isInstance).forEach(Runnable::run);
        }
    }

    private static Runnable attempt(Blocking work, Consumer<Optional<IOException>> whenDone) {
        try {
            work.run();
            return new Completion(whenDone, Optional.empty());
        } catch (IOException e) {
            return new Completion(whenDone, Optional.of(e));
        } catch (RuntimeException | Error e) {
            return () -> {
                throw new IllegalStateException("work on another thread failed", e);
            };
        }
    }
}
