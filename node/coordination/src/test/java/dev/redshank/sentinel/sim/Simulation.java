package dev.redshank.sentinel.sim;

import dev.redshank.sim.Simulator;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Sentinels and the servers of one group on a simulated clock, network and disks.  */
final class Simulation extends Simulator {
    static final String GROUP = "main";
    static final long DOWN_AFTER_MS = 1000;
    static final long FAILOVER_TIMEOUT_MS = 3000;
    private static final long SETTLE_LIMIT_MS = 120_000;

    final List<Machine> machines = new ArrayList<>();
    final SimNetwork network = new SimNetwork(this);
    final Invariants invariants = new Invariants(this);
    final List<SimServer> servers = new ArrayList<>();
    final List<SimSentinel> sentinels = new ArrayList<>();
    /** Host names, with the address that DNS gives for each. */
    final Map<String, String> dns = new HashMap<>();

    /** The first server is the primary. Nothing runs yet. */
    Simulation(long seed, int sentinelCount, int quorum, int replicaCount) {
        super(seed, 0);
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
        return scheduler.nowMs();
    }

    /** Runs in steps of a few milliseconds, so that a test can strike at once. */
    void runUntil(String what, BooleanSupplier condition) {
        runUntilSolved(() -> condition.getAsBoolean() ? null : "never happened: " + what, 1, SETTLE_LIMIT_MS);
    }

    /** Runs until everything agrees, and has done so for longer than it takes to notice a failure. */
    void converge() {
        long endMs = nowMs() + SETTLE_LIMIT_MS;
        for (long agreedAtMs = nowMs(); nowMs() - agreedAtMs < 2 * DOWN_AFTER_MS; run(250)) {
            Optional<String> disagreement = Agreement.flaw(this);
            if (disagreement.isPresent()) {
                check(nowMs() < endMs, () -> "no convergence: " + disagreement.get());
                agreedAtMs = nowMs();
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
        trace(machine.ip + " " + what);
    }

    @Override
    protected String describeState() {
        return sentinels.stream()
                .map(sentinel -> sentinel.ip + " " + sentinel.file)
                .collect(Collectors.joining("\n"));
    }
}
