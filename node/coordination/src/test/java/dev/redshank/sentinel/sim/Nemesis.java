package dev.redshank.sentinel.sim;

import dev.redshank.sim.FaultInjector;
import java.util.Optional;

/** Lays random faults on a simulation, and lifts them all in the end. */
final class Nemesis extends FaultInjector {
    private final Simulation simulation;

    Nemesis(Simulation simulation) {
        super(simulation, simulation.random.split());
        this.simulation = simulation;
        simulation.network.lossRate = random.nextInt(3) * 0.004;
        simulation.network.stallRate = random.nextInt(3) * 0.01;
        simulation.sentinels.forEach(sentinel -> sentinel.maxWriteMs = random.nextBoolean() ? 20 : 400);
        for (SimServer server : simulation.servers) {
            server.hasConfigFile = random.nextInt(4) > 0;
            server.priority = 1 + random.nextInt(2);
            server.syncMs = random.nextLong(1500);
        }
    }

    @Override
    protected void injectFault() {
        switch (random.nextInt(14)) {
            case 0, 1, 2 -> reportedPrimary().ifPresent(this::crash);
            case 3 -> reportedPrimary().ifPresent(this::pause);
            case 4 -> crash(pick(simulation.machines));
            case 5 -> pause(pick(simulation.machines));
            case 6, 7 -> crashInElection(pick(simulation.sentinels));
            case 8 -> {
                simulation.network.heal();
                simulation.network.partition(simulation.machines.stream()
                        .filter(_ -> random.nextInt(3) == 0)
                        .toList());
            }
            case 9 -> simulation.network.cut(pick(simulation.machines), pick(simulation.machines));
            case 10 -> fillDisk(pick(simulation.sentinels));
            case 11 -> swapAddresses(pick(simulation.sentinels), pick(simulation.sentinels));
            default -> simulation.network.heal();
        }
    }

    @Override
    protected void endFaults() {
        simulation.network.endFaults();
        // Every other fault lifts itself within this time.
        simulation.run(longestFaultMs());
    }

    private Optional<Machine> reportedPrimary() {
        return Optional.ofNullable(
                simulation.machineAt(pick(simulation.sentinels).primaryHost()));
    }

    private void crash(Machine machine) {
        machine.kill();
        simulation.scheduler.after(random.nextLong(longestFaultMs()), machine::start);
    }

    private void pause(Machine machine) {
        machine.pause();
        simulation.scheduler.after(random.nextLong(longestFaultMs()), machine::resume);
    }

    /** Around its next vote, and back at once, while the other candidates are still asking. */
    private void crashInElection(SimSentinel sentinel) {
        int seen = sentinel.events.size();
        for (long waitedMs = 0; waitedMs < 2 * Simulation.DOWN_AFTER_MS; waitedMs += 10) {
            simulation.run(10);
            if (sentinel.events.size() > seen && sentinel.events.getLast().startsWith("+vote-for-leader")) {
                simulation.run(random.nextLong(2 * sentinel.maxWriteMs));
                sentinel.kill();
                sentinel.start();
                return;
            }
        }
    }

    private void fillDisk(SimSentinel sentinel) {
        sentinel.diskIsFull = true;
        simulation.scheduler.after(random.nextLong(longestFaultMs()), () -> sentinel.diskIsFull = false);
    }

    /** As when containers restart, and each gets the address that the other had. */
    private void swapAddresses(SimSentinel one, SimSentinel other) {
        one.kill();
        other.kill();
        String ip = one.ip;
        one.ip = other.ip;
        other.ip = ip;
        one.start();
        other.start();
    }

    private static long longestFaultMs() {
        return 2 * Simulation.FAILOVER_TIMEOUT_MS;
    }
}
