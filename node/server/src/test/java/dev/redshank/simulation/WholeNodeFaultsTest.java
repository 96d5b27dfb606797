package dev.redshank.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.simulation.ClusterRun.Outcome;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Replay one failure, with the nodes' logs, by {@code make simulate-nodes FIRST=SEED SEEDS=1 LOG=true}. */
class WholeNodeFaultsTest {
    private static final long FIRST_SEED = Long.getLong("redshank.sim.first", 0);
    private static final int SEEDS = Integer.getInteger("redshank.sim.seeds", 10);
    private static final int CONTROL_SEEDS = 50;

    @Test
    void durableModeLosesNothingThatAClientHasSeenAndRecovers() {
        List<Outcome> outcomes = LongStream.range(FIRST_SEED, FIRST_SEED + SEEDS)
                .mapToObj(seed -> ClusterRun.run(seed, shapeOf(seed)))
                .toList();

        long elections = outcomes.stream().mapToLong(Outcome::elections).sum();
        System.out.printf(
                "%d seeds: %d simulated seconds, %d faults, %d elections, %d acknowledged writes%n",
                SEEDS,
                outcomes.stream().mapToLong(Outcome::simulatedMs).sum() / 1000,
                outcomes.stream().mapToLong(Outcome::faults).sum(),
                elections,
                outcomes.stream().mapToLong(Outcome::acknowledgedWrites).sum());
        assertThat(elections)
                .as("elections won, without which the faults were too mild")
                .isGreaterThanOrEqualTo(SEEDS - 1);
    }

    @Test
    void theSameChecksFindALostWriteWithoutDurableMode() {
        assertThatThrownBy(() -> LongStream.range(0, CONTROL_SEEDS)
                        .forEach(seed -> ClusterRun.run(seed, shapeOf(seed).withoutDurableMode())))
                .hasCauseInstanceOf(ObservedLists.LostWrite.class);
    }

    @Test
    void aSeedSendsTheSameBytesEveryTime() {
        Shape shape = new Shape(2, 2, 1, Shape.Persistence.AOF_ALWAYS, /* smallBacklog= */ true);
        assertThat(ClusterRun.run(3, shape)).isEqualTo(ClusterRun.run(3, shape));
    }

    private static Shape shapeOf(long seed) {
        return Shape.draw(new SplittableRandom(seed));
    }
}
