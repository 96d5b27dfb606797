package dev.redshank.sim;

import java.util.List;
import java.util.function.LongSupplier;
import java.util.random.RandomGenerator;

/** Injects random faults into a simulation, and then ends them all, so that a test can require convergence. */
public abstract class FaultInjector {
    protected final RandomGenerator random;

    private final Simulator simulator;

    protected FaultInjector(Simulator simulator, RandomGenerator random) {
        this.simulator = simulator;
        this.random = random;
    }

    protected abstract void injectFault();

    protected abstract void endFaults();

    /** Injects {@code count} faults. After each it asks {@code gapMs} how long the simulation runs before the next. */
    public final void run(int count, LongSupplier gapMs) {
        for (int i = 0; i < count; i++) {
            injectFault();
            simulator.run(gapMs.getAsLong());
        }
        endFaults();
    }

    protected final <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
