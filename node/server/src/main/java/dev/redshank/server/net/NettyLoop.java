package dev.redshank.server.net;

import dev.redshank.platform.Clock;
import dev.redshank.platform.Loop;
import dev.redshank.server.Node;
import io.netty.channel.Channel;
import io.netty.channel.DefaultChannelPromise;
import io.netty.channel.ManualIoEventLoop;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The data thread. Each turn moves bytes, runs the commands that arrived, gives timers, tasks and jobs their share, and
 * then flushes once. Only the first step is inside Netty, so a long command or a load can take turns of its own.
 */
public final class NettyLoop implements Loop {
    private static final long JOB_SLICE_NANOS = 1_000_000;
    private static final long WALL_CLOCK_INTERVAL_NANOS = 1_000_000;
    private static final long MAX_WAIT_MS = 1000;
    private static final long MAX_DELAY_MS = TimeUnit.DAYS.toMillis(365L * 100);
    private static final long FINISH_TIMEOUT_SECONDS = 30;

    /** Unwinds whatever is running when the loop is stopped, a load or a script included. */
    public static final class Stopped extends Error {
        Stopped() {
            super(null, null, false, false);
        }
    }

    private record Scheduled(long dueNanos, long sequence, Runnable task) {}

    private final ManualIoEventLoop io;
    private final Clock clock;
    private final long startNanos;
    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
    private final Queue<Job> jobs = new ArrayDeque<>();
    private final TreeSet<Scheduled> timers =
            new TreeSet<>(Comparator.comparingLong(Scheduled::dueNanos).thenComparingLong(Scheduled::sequence));
    private final Map<String, ExecutorService> lanes = new HashMap<>();
    private @Nullable Node node;
    private @Nullable Throwable failureInCallback;
    private long timerSequence;
    private long wallClockReadNanos;
    private boolean stopping;

    public NettyLoop(Transport transport, Clock clock) {
        this.io = new ManualIoEventLoop(Thread.currentThread(), transport.ioHandlers());
        this.clock = clock;
        this.startNanos = clock.nanos();
        this.wallClockReadNanos = startNanos;
    }

    ManualIoEventLoop io() {
        return io;
    }

    /** On the data thread this takes effect at once. */
    void register(Channel channel) {
        channel.unsafe().register(io, new DefaultChannelPromise(channel, io));
    }

    public void serve(Node served) {
        node = served;
    }

    /** Ends only by throwing: {@link Stopped}, or a bug. */
    public void run() {
        while (true) {
            serveEverything(MAX_WAIT_MS);
        }
    }

    /** Netty would log and swallow what a handler throws, and the node would go on with a broken invariant. */
    void failSoon(Throwable failure) {
        failureInCallback = failure;
    }

    @Override
    public void post(Runnable task) {
        tasks.add(task);
        if (!io.inEventLoop()) {
            // Not wakeup(), which is lost if the loop has looked at its tasks and not yet begun to wait.
            io.execute(() -> {});
        }
    }

    @Override
    public Timer after(long delayMs, Runnable task) {
        return at(clock.nanos() + Math.min(delayMs, MAX_DELAY_MS) * 1_000_000, task);
    }

    @Override
    public Timer onNextBeat(long periodMs, Runnable task) {
        long periodNanos = periodMs * 1_000_000;
        return at(clock.nanos() + periodNanos - (clock.nanos() - startNanos) % periodNanos, task);
    }

    @Override
    public void start(Job job) {
        jobs.add(job);
    }

    @Override
    public void offload(String lane, Blocking work, Consumer<Optional<IOException>> whenDone) {
        lanes.computeIfAbsent(
                        lane,
                        name -> Executors.newSingleThreadExecutor(
                                Thread.ofPlatform().name(name).daemon().factory()))
                .execute(() -> post(attempt(work, whenDone)));
    }

    @Override
    public void serveEverything(long maxWaitMs) {
        Node served = Objects.requireNonNull(node);
        boolean busy = served.hasWork() || !tasks.isEmpty() || !jobs.isEmpty();
        long untilTimer = timers.isEmpty() ? Long.MAX_VALUE : timers.first().dueNanos() - clock.nanos();
        poll(busy ? 0 : Math.min(maxWaitMs * 1_000_000, untilTimer));
        served.runCommands();
        runTasks();
        runTimers();
        runJobs();
        endTurn(served);
    }

    @Override
    public void serveClients(long maxWaitMs) {
        Node served = Objects.requireNonNull(node);
        poll(served.hasWork() ? 0 : maxWaitMs * 1_000_000);
        served.runCommands();
        endTurn(served);
    }

    @Override
    public void serveLinks(long maxWaitMs) {
        poll(Math.min(maxWaitMs, MAX_WAIT_MS) * 1_000_000);
    }

    @Override
    public void stop() {
        stopping = true;
    }

    /** Waits for what has been offloaded, and runs its callbacks. For the end of the process. */
    public void finishOffloadedWork() {
        while (!lanes.isEmpty()) {
            List<ExecutorService> finishing = List.copyOf(lanes.values());
            lanes.clear();
            for (ExecutorService lane : finishing) {
                lane.shutdown();
                try {
                    boolean _ = lane.awaitTermination(FINISH_TIMEOUT_SECONDS, TimeUnit.SECONDS);
                } catch (InterruptedException e) {
                    Thread.currentThread().interrupt();
                }
            }
            List<Runnable> left = List.copyOf(tasks);
            tasks.clear();
            left.stream().filter(Completion.class::isInstance).forEach(Runnable::run);
        }
    }

    private record Completion(Consumer<Optional<IOException>> whenDone, Optional<IOException> failure)
            implements Runnable {
        @Override
        public void run() {
            whenDone.accept(failure);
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

    private Timer at(long dueNanos, Runnable task) {
        Scheduled timer = new Scheduled(dueNanos, timerSequence++, task);
        timers.add(timer);
        return () -> timers.remove(timer);
    }

    private void poll(long waitNanos) {
        if (waitNanos <= 0) {
            io.runNow();
        } else {
            io.run(waitNanos);
        }
        if (failureInCallback != null) {
            throw new IllegalStateException("a link's handler failed", failureInCallback);
        }
        if (clock.advance() - wallClockReadNanos > WALL_CLOCK_INTERVAL_NANOS) {
            clock.followWallClock();
            wallClockReadNanos = clock.nanos();
        }
    }

    private void endTurn(Node served) {
        served.flush();
        if (stopping) {
            throw new Stopped();
        }
    }

    /** Only those that were there at the start, so that a task which posts itself cannot starve the clients. */
    private void runTasks() {
        for (int left = tasks.isEmpty() ? 0 : tasks.size(); left > 0 && !tasks.isEmpty(); left--) {
            tasks.remove().run();
        }
    }

    private void runTimers() {
        long sequence = timerSequence;
        while (!timers.isEmpty()
                && timers.first().dueNanos() <= clock.nanos()
                && timers.first().sequence() < sequence) {
            timers.removeFirst().task().run();
        }
    }

    private void runJobs() {
        long endNanos = jobs.isEmpty() ? 0 : clock.advance() + JOB_SLICE_NANOS;
        while (!jobs.isEmpty() && clock.advance() < endNanos) {
            Job job = jobs.remove();
            if (job.step()) {
                jobs.add(job);
            }
        }
    }
}
