package dev.redshank.sim;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One simulated run, in which everything follows from the seed. A failure reports the seed and the latest events. */
public abstract class Simulator {
    /** The seed with which the tests of random faults begin. */
    public static final long FIRST_SEED = Long.getLong("redshank.sim.first", 0);

    private static final int TRACE_LINES = Integer.getInteger("redshank.sim.trace", 60);

    /** A failure whose message is already the full report. */
    private static final class Reported extends AssertionError {
        Reported(String report, @Nullable Throwable cause) {
            super(report, cause);
        }
    }

    public final Scheduler scheduler;
    public final SplittableRandom random;

    private final long seed;
    private final Deque<String> trace = new ArrayDeque<>();

    protected Simulator(long seed, long startMs) {
        this.seed = seed;
        this.scheduler = new Scheduler(startMs);
        this.random = new SplittableRandom(seed);
    }

    /** How many seeds a test of random faults runs. */
    public static int seedCount(int usual) {
        return Integer.getInteger("redshank.sim.seeds", usual);
    }

    /** The state of the simulated machines, for the report of a failure. */
    protected abstract String describeState();

    public final void run(long durationMs) {
        try {
            scheduler.run(durationMs);
        } catch (Reported e) {
            throw e;
        } catch (AssertionError | RuntimeException e) {
            throw failure(e.toString(), e);
        }
    }

    /** Runs until {@code problem} gives null, and returns the simulated milliseconds that took. */
    protected final long runUntilSolved(Supplier<@Nullable String> problem, long pollMs, long limitMs) {
        long elapsedMs = 0;
        for (String open = problem.get(); open != null; open = problem.get()) {
            if (elapsedMs > limitMs) {
                throw failure(open, null);
            }
            run(pollMs);
            elapsedMs += pollMs;
        }
        return elapsedMs;
    }

    /** Fails the test unless the invariant holds. */
    public final void check(boolean holds, Supplier<String> violation) {
        if (!holds) {
            throw failure(violation.get(), null);
        }
    }

    public final void trace(String event) {
        trace.add(scheduler.elapsedMs() + " ms " + event);
        if (trace.size() > TRACE_LINES) {
            trace.remove();
        }
    }

    public final List<String> recentEvents() {
        return List.copyOf(trace);
    }

    private AssertionError failure(String problem, @Nullable Throwable cause) {
        return new Reported(
                "Seed " + seed + " at " + scheduler.elapsedMs() + " ms: " + problem + "\n" + String.join("\n", trace)
                        + "\n" + describeState(),
                cause);
    }
}
