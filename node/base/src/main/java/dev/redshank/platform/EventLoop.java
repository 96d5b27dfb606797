package dev.redshank.platform;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The data thread. Each turn moves bytes, runs the commands that arrived, gives timers, tasks and jobs their share, and
 * then flushes once. A subclass supplies the first step, and the rest runs outside it, so a long command or a load can take turns of its own.
 */
public abstract class EventLoop implements Loop {
    private static final long JOB_SLICE_NANOS = 1_000_000;
    private static final long WALL_CLOCK_INTERVAL_NANOS = 1_000_000;
    private static final long MAX_WAIT_MS = 1000;
    private static final long MAX_DELAY_MS = TimeUnit.DAYS.toMillis(365L * 100);

    /** Unwinds whatever is running when the loop is stopped, a load or a script included. */
    public static final class Stopped extends Error {
        Stopped() {
            super(null, null, false, false);
        }
    }

    private record Scheduled(long dueNanos, long sequence, Runnable task) {}

    private final Clock clock;
    private final long startNanos;
    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
    private final Queue<Job> jobs = new ArrayDeque<>();
    private final TreeSet<Scheduled> timers =
            new TreeSet<>(Comparator.comparingLong(Scheduled::dueNanos).thenComparingLong(Scheduled::sequence));

    private @Nullable Application application;

    private long timerSequence;
    private long wallClockReadNanos;
    private boolean stopping;

    protected EventLoop(Clock clock) {
        this.clock = clock;
        this.startNanos = clock.nanos();
        this.wallClockReadNanos = startNanos;
    }

    public void serve(Application served) {
        application = served;
    }

    /** Ends only by throwing: {@link Stopped}, or a bug. */
    public void run() {
        while (true) {
            serveEverything(MAX_WAIT_MS);
        }
    }

    @Override
    public void post(Runnable task) {
        tasks.add(task);
        wakeUp();
    }

    @Override
    public Timer after(long delayMs, Runnable task) {
        return at(clock.nanos() + Math.min(delayMs, MAX_DELAY_MS) * 1_000_000, task);
    }

    @Override
    public Timer onNextTick(long periodMs, Runnable task) {
        long periodNanos = periodMs * 1_000_000;
        return at(clock.nanos() + periodNanos - (clock.nanos() - startNanos) % periodNanos, task);
    }

    @Override
    public void start(Job job) {
        jobs.add(job);
    }

    @Override
    public void serveEverything(long maxWaitMs) {
        Application served = Objects.requireNonNull(application);
        poll(Math.min(maxWaitMs * 1_000_000, idleNanos()));
        served.runCommands();
        runTasks();
        runTimers();
        runJobs();
        endTurn(served);
    }

    @Override
    public void serveClients(long maxWaitMs) {
        Application served = Objects.requireNonNull(application);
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

    /** Moves bytes on the links, and waits up to this long if none are ready. */
    protected abstract void pollLinks(long waitNanos);

    /** Ends a wait in {@link #pollLinks}. Any thread may call it. */
    protected abstract void wakeUp();

    /** How long after the clock's last reading the next turn is due, if no bytes arrive before. */
    protected final long idleNanos() {
        if (Objects.requireNonNull(application).hasWork() || !tasks.isEmpty() || !jobs.isEmpty()) {
            return 0;
        }
        return timers.isEmpty() ? Long.MAX_VALUE : timers.first().dueNanos() - clock.nanos();
    }

    /** Removes the posted tasks that have not run, and returns them. */
    protected final List<Runnable> drainTasks() {
        List<Runnable> left = List.copyOf(tasks);
        tasks.clear();
        return left;
    }

    private Timer at(long dueNanos, Runnable task) {
        Scheduled timer = new Scheduled(dueNanos, timerSequence++, task);
        timers.add(timer);
        return () -> timers.remove(timer);
    }

    private void poll(long waitNanos) {
        pollLinks(waitNanos);
        if (clock.advance() - wallClockReadNanos > WALL_CLOCK_INTERVAL_NANOS) {
            clock.followWallClock();
            wallClockReadNanos = clock.nanos();
        }
    }

    private void endTurn(Application served) {
        served.flush();
        if (stopping) {
            throw new Stopped();
        }
    }

    /**
     * Runs only the tasks that were there at the start, so that a task which posts itself cannot starve the clients.
     */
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
