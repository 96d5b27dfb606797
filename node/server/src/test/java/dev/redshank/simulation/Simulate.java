package dev.redshank.simulation;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** Runs a range of seeds on all cores, for {@code make simulate-nodes}. It exits with 1 if one fails. */
public final class Simulate {
    /** With this many seeds every counter must have been reached. */
    private static final int ENOUGH_SEEDS = 500;

    private static final int PROGRESS_INTERVAL = 1000;
    private static final int THREAD_STACK_BYTES = 64 << 20;

    private final AtomicLong nextSeed;
    private final long endSeed;
    private final int maxFailures;
    private final Counters counters = new Counters();
    private long simulatedMs;
    private long checksum;
    private int passed;
    private int failed;

    private Simulate(long firstSeed, int seeds, int maxFailures) {
        this.nextSeed = new AtomicLong(firstSeed);
        this.endSeed = firstSeed + seeds;
        this.maxFailures = maxFailures;
    }

    /** The arguments are the first seed, the number of seeds, and after how many failures to stop. */
    public static void main(String[] arguments) throws InterruptedException {
        int seeds = Integer.parseInt(arguments[1]);
        Simulate simulate = new Simulate(Long.parseLong(arguments[0]), seeds, Integer.parseInt(arguments[2]));
        List<Thread> threads = Stream.generate(
                        () -> Thread.ofPlatform().stackSize(THREAD_STACK_BYTES).start(simulate::work))
                .limit(Integer.getInteger(
                        "redshank.sim.threads", Runtime.getRuntime().availableProcessors()))
                .toList();
        for (Thread thread : threads) {
            thread.join();
        }
        System.exit(simulate.report(seeds) ? 0 : 1);
    }

    private void work() {
        for (long seed = nextSeed.getAndIncrement(); seed < endSeed; seed = nextSeed.getAndIncrement()) {
            try {
                add(ClusterRun.run(seed));
            } catch (AssertionError | RuntimeException failure) {
                fail(seed, failure);
            }
        }
    }

    private synchronized void add(Outcome outcome) {
        passed++;
        simulatedMs += outcome.simulatedMs();
        checksum += outcome.trafficChecksum();
        counters.addAll(outcome.counters());
        if (passed % PROGRESS_INTERVAL == 0) {
            System.out.printf("%,d seeds have passed%n", passed);
        }
    }

    private synchronized void fail(long seed, Throwable failure) {
        System.out.println("Seed " + seed + " FAILED: " + failure.getMessage());
        Throwable cause = Objects.requireNonNullElse(failure.getCause(), failure);
        if (!(cause instanceof Violation)) {
            cause.printStackTrace(System.out);
        }
        if (++failed >= maxFailures) {
            nextSeed.set(endSeed);
        }
    }

    private synchronized boolean report(int seeds) {
        System.out.printf(
                "%s%n%,d seeds passed and %d failed, in %,d simulated seconds. Checksum of all traffic: %x%n",
                counters, passed, failed, simulatedMs / 1000, checksum);
        boolean isTooMild = passed >= ENOUGH_SEEDS && !counters.neverReached().isEmpty();
        if (isTooMild) {
            System.out.println("Never reached: " + counters.neverReached());
        }
        return passed == seeds && !isTooMild;
    }
}
