package dev.redshank.sentinel.sim;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Sentinels and the servers of one group on a simulated clock, network and disks. One seed decides everything. */
final class Simulation {
    static final String GROUP = "main";
    static final long DOWN_AFTER_MS = 1000;
    static final long FAILOVER_TIMEOUT_MS = 3000;
    private static final long SETTLE_LIMIT_MS = 120_000;
    private static final int TRACE_LINES = Integer.getInteger("redshank.sim.trace", 60);

    private record Event(long atMs, long sequence, Runnable action) implements Comparable<Event> {
        @Override
        public int compareTo(Event other) {
            return atMs == other.atMs ? Long.compare(sequence, other.sequence) : Long.compare(atMs, other.atMs);
        }
    }

    final SplittableRandom random;
    final SimNetwork network = new SimNetwork(this);
    final Invariants invariants = new Invariants(this);
    final List<SimServer> servers = new ArrayList<>();
    final List<SimSentinel> sentinels = new ArrayList<>();
    final List<Machine> machines = new ArrayList<>();

    /** Host names, with the address that DNS gives for each. */
    final Map<String, String> dns = new HashMap<>();

    private final long seed;
    private final PriorityQueue<Event> events = new PriorityQueue<>();
    private final Deque<String> trace = new ArrayDeque<>();
    private long nowMs;
    private long sequence;

    /** The first server is the primary. Nothing runs yet. */
    Simulation(long seed, int sentinelCount, int quorum, int replicaCount) {
        this.seed = seed;
        random = new SplittableRandom(seed);
        for (int i = 0; i <= replicaCount; i++) {
            servers.add(new SimServer(this, "10.0.0." + (i + 1), i == 0 ? null : servers.getFirst().ip));
        }
        for (int i = 0; i < sentinelCount; i++) {
            sentinels.add(new SimSentinel(this, "10.0.1." + (i + 1), quorum));
        }
        machines.addAll(servers);
        machines.addAll(sentinels);
    }

    /** Starts everything, and waits until all know each other. */
    Simulation start() {
        machines.forEach(Machine::start);
        converge();
        return this;
    }

    long nowMs() {
        return nowMs;
    }

    void after(long delayMs, Runnable action) {
        events.add(new Event(nowMs + delayMs, sequence++, action));
    }

    void run(long durationMs) {
        long endMs = nowMs + durationMs;
        while (!events.isEmpty() && events.element().atMs <= endMs) {
            Event event = events.remove();
            nowMs = event.atMs;
            try {
                event.action.run();
            } catch (RuntimeException e) {
                throw new AssertionError(report(e.toString()), e);
            }
        }
        nowMs = endMs;
    }

    /** Runs in steps of a few milliseconds, so that a test can strike at once. */
    void runUntil(String what, BooleanSupplier condition) {
        for (long endMs = nowMs + SETTLE_LIMIT_MS; !condition.getAsBoolean(); run(1)) {
            check(nowMs < endMs, () -> "never happened: " + what);
        }
    }

    /** Runs until everything agrees, and has done so for longer than it takes to notice a failure. */
    void converge() {
        long endMs = nowMs + SETTLE_LIMIT_MS;
        for (long agreedAtMs = nowMs; nowMs - agreedAtMs < 2 * DOWN_AFTER_MS; run(250)) {
            Optional<String> disagreement = Agreement.flaw(this);
            if (disagreement.isPresent()) {
                check(nowMs < endMs, () -> "no convergence: " + disagreement.get());
                agreedAtMs = nowMs;
            }
        }
    }

    @Nullable
    Machine machineAt(String host) {
        String ip = dns.getOrDefault(host, host);
        for (Machine machine : machines) {
            if (machine.ip.equals(ip)) {
                return machine;
            }
        }
        return null;
    }

    List<SimServer> primaries() {
        return servers.stream()
                .filter(server -> server.isUp() && server.isPrimary())
                .toList();
    }

    void note(Machine machine, String what) {
        if (trace.size() == TRACE_LINES) {
            trace.removeFirst();
        }
        trace.add(nowMs + " " + machine.ip + " " + what);
    }

    List<String> trace() {
        return List.copyOf(trace);
    }

    void check(boolean holds, Supplier<String> otherwise) {
        if (!holds) {
            throw new AssertionError(report(otherwise.get()));
        }
    }

    private String report(String failure) {
        return "seed " + seed + " at " + nowMs + " ms: " + failure + "\n" + String.join("\n", trace);
    }
}
