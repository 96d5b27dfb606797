package dev.redshank.cluster.sim;

import static dev.redshank.sim.Simulator.FIRST_SEED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.sim.Simulator;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;

/** Replay one failure with {@code -Dredshank.sim.first=SEED -Dredshank.sim.seeds=1}. */
class RandomFaultsTest {
    private static final int SEEDS = Simulator.seedCount(200);
    private static final int FAULTS = 25;

    @Test
    void staysSafeUnderFaultsAndConvergesAfterThem() {
        int elections = 0;
        long moves = 0;
        for (long seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
            Simulation simulation = simulate(seed);
            elections += simulation.invariants.elections();
            moves += simulation.invariants.handOvers();
        }
        assertThat(elections)
                .as("elections won, without which the faults were too mild")
                .isGreaterThan(SEEDS / 2 - 1);
        assertThat(moves).as("atomic moves that reached their hand-over").isGreaterThan(SEEDS / 4 - 1);
    }

    @Test
    void aSeedReplaysExactly() {
        assertThat(simulate(7).recentEvents())
                .isNotEmpty()
                .isEqualTo(simulate(7).recentEvents());
    }

    private static Simulation simulate(long seed) {
        RandomGenerator shape = new SplittableRandom(~seed);
        Simulation simulation = Simulation.cluster(seed, 1 + shape.nextInt(4), 1 + shape.nextInt(2));
        Nemesis nemesis = new Nemesis(simulation);
        nemesis.run(FAULTS, () -> shape.nextLong(Simulation.TIMEOUT_MS));
        simulation.converge();
        if (nemesis.keepsData && !simulation.keys.hasStaleOwner()) {
            simulation.runUntilSolved(simulation.keys::loss);
        }
        return simulation;
    }
}
