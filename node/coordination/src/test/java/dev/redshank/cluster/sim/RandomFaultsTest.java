package dev.redshank.cluster.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;

/** Replay one failure with {@code -Dredshank.sim.first=SEED -Dredshank.sim.seeds=1}. */
class RandomFaultsTest {
    private static final long FIRST_SEED = Long.getLong("redshank.sim.first", 0);
    private static final int SEEDS = Integer.getInteger("redshank.sim.seeds", 200);
    private static final int STRIKES = 25;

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
        for (int i = 0; i < STRIKES; i++) {
            nemesis.strike();
            simulation.run(shape.nextLong(Simulation.TIMEOUT_MS));
        }
        nemesis.relent();
        simulation.converge();
        if (nemesis.keepsData && !simulation.keys.hasStaleOwner()) {
            simulation.runUntilSolved(simulation.keys::loss);
        }
        return simulation;
    }
}
