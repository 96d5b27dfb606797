package dev.redshank.sentinel.sim;

import static dev.redshank.sim.Simulator.FIRST_SEED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.sim.Simulator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;

/** Replay one failure with {@code -Dredshank.sim.first=SEED -Dredshank.sim.seeds=1}. */
class SentinelFaultsTest {
    private static final int SEEDS = Simulator.seedCount(200);
    private static final int FAULTS = 12;

    @Test
    void electsAtMostOneLeaderPerEpochAndConvergesAfterFaults() {
        int promotions = 0;
        for (long seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
            promotions += simulate(seed).invariants.promotions();
        }
        System.out.println(SEEDS + " seeds, " + promotions + " promotions");
        assertThat(promotions)
                .as("promotions, without which the faults were too mild")
                .isGreaterThan(SEEDS / 2 - 1);
    }

    @Test
    void aSeedReplaysExactly() {
        assertThat(simulate(7).recentEvents())
                .isNotEmpty()
                .isEqualTo(simulate(7).recentEvents());
    }

    private static Simulation simulate(long seed) {
        RandomGenerator shape = new SplittableRandom(~seed);
        int sentinels = List.of(2, 3, 3, 3, 4, 5).get(shape.nextInt(6));
        int quorum = 1 + shape.nextInt(sentinels / 2 + 1);
        Simulation simulation = new Simulation(seed, sentinels, quorum, 1 + shape.nextInt(3)).start();
        new Nemesis(simulation).run(FAULTS, () -> shape.nextLong(2 * Simulation.DOWN_AFTER_MS));
        simulation.converge();
        return simulation;
    }
}
