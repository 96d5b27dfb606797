package dev.redshank.simulation.sentinel;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.simulation.sentinel.SentinelRun.Outcome;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Replay one failure with {@code -Dredshank.sim.first=SEED -Dredshank.sim.seeds=1 -Dredshank.rig.log=true}. */
class SentinelFaultsTest {
    private static final long FIRST_SEED = Long.getLong("redshank.sim.first", 0);
    private static final int SEEDS = Integer.getInteger("redshank.sim.seeds", 12);

    @Test
    void electsAtMostOneLeaderPerEpochAndConvergesAfterFaults() {
        List<Outcome> outcomes = LongStream.range(FIRST_SEED, FIRST_SEED + SEEDS)
                .mapToObj(SentinelRun::run)
                .toList();

        int promotions = outcomes.stream().mapToInt(Outcome::promotions).sum();
        System.out.printf(
                "%d seeds: %d simulated seconds, %d promotions, %d acknowledged writes, %d times REPLICAOF repeated%n",
                SEEDS,
                outcomes.stream().mapToLong(Outcome::simulatedMs).sum() / 1000,
                promotions,
                outcomes.stream().mapToInt(Outcome::acknowledgedWrites).sum(),
                outcomes.stream().mapToInt(Outcome::discards).sum());
        assertThat(promotions)
                .as("promotions, without which the faults were too mild")
                .isGreaterThanOrEqualTo(SEEDS / 2);
        assertThat(outcomes).allMatch(outcome -> outcome.acknowledgedWrites() > 0, "has acknowledged writes");
    }

    @Test
    void aSeedSendsTheSameBytesEveryTime() {
        Outcome outcome = SentinelRun.run(7);

        assertThat(outcome.acknowledgedWrites()).isPositive();
        assertThat(SentinelRun.run(7)).isEqualTo(outcome);
    }
}
