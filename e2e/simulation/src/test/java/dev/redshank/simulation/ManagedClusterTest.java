package dev.redshank.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

/** The operator forms, scales, updates and heals clusters of whole nodes in durable mode, and loses no write. */
class ManagedClusterTest {
    private static final long FIRST_SEED = Long.getLong("redshank.sim.first", 0);
    private static final int SEEDS = Integer.getInteger("redshank.sim.seeds", 1);

    /** This many seeds must reach each of the steps below, and only one in this many may need a person. */
    private static final int ENOUGH_SEEDS = 20;

    private static final String[] REQUIRED_STEPS = {"Promote SAFE_TAKEOVER", "Forget", "RemoveShard", "MigrateSlots"};

    @Test
    void theOperatorReachesTheSpecAndKeepsEveryWrite() {
        SortedMap<String, Long> counts = new TreeMap<>();
        List<Long> failedSeeds = new ArrayList<>();
        for (long seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
            try {
                ManagedRun.Result result = ManagedRun.run(seed);
                result.counts().forEach((what, count) -> counts.merge(what, count, Long::sum));
                System.out.printf(
                        "Seed %d: checksum %x, %s%n",
                        seed, result.trafficChecksum(), result.trace().getLast());
            } catch (AssertionError failure) {
                failure.printStackTrace(System.out);
                failedSeeds.add(seed);
            }
        }
        counts.forEach((what, count) -> System.out.printf("%,12d %s%n", count, what));

        assertThat(failedSeeds)
                .as("the seeds that failed, whose traces are in the output")
                .isEmpty();
        assertThat(counts.getOrDefault(ManagedRun.NEEDS_A_PERSON, 0L))
                .isLessThanOrEqualTo(Math.ceilDiv(SEEDS, ENOUGH_SEEDS));
        if (SEEDS >= ENOUGH_SEEDS) {
            assertThat(counts).containsKeys(REQUIRED_STEPS);
        }
    }

    @Test
    void aLostPrimaryAndAScaleInTakeTheirStepsAndOneSeedGivesOneTrace() {
        ManagedRun.Result result = ManagedRun.runLossAndScaleIn(FIRST_SEED);

        assertThat(result.counts()).containsKeys(REQUIRED_STEPS).doesNotContainKey(ManagedRun.NEEDS_A_PERSON);
        assertThat(ManagedRun.runLossAndScaleIn(FIRST_SEED)).isEqualTo(result);
    }

    @Test
    void aReplicaInTheMinorityIsNotPromoted() {
        ManagedRun.Result result = ManagedRun.runMinorityPartition(FIRST_SEED);

        assertThat(result.trace()).anyMatch(line -> line.contains("Blocked: Too few members"));
        assertThat(result.counts()).doesNotContainKey(ManagedRun.NEEDS_A_PERSON);
    }
}
