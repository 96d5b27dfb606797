package dev.redshank.simulation.defaultmode;

import static dev.redshank.rig.CheckedCluster.TIMEOUT_MS;
import static dev.redshank.rig.ClusterViews.owns;
import static dev.redshank.rig.ClusterViews.shardOwns;
import static dev.redshank.rig.SlotKeys.keyOf;
import static dev.redshank.rig.SlotKeys.keysIn;
import static dev.redshank.rig.SlotKeys.put;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.CheckedCluster;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/**
 * Without durable mode, a cluster keeps its {@link ProtocolInvariants} under random faults and reaches {@link Agreement}
 * after them. Replay one failure with {@code -Dredshank.sim.first=SEED -Dredshank.sim.seeds=1 -Dredshank.rig.log=true}.
 */
class RandomFaultsTest {
    private static final long FIRST_SEED = Long.getLong("redshank.sim.first", 0);
    private static final int SEEDS = Integer.getInteger("redshank.sim.seeds", 8);
    private static final int FAULTS = 25;
    private static final List<Integer> KEYED_SLOTS = List.of(2000, 2001, 6000, 6001, 10_000, 10_001, 14_000, 14_001);

    private record Outcome(int elections, int handOvers, boolean keysChecked, long trafficChecksum) {}

    @Test
    void staysSafeUnderFaultsAndConvergesAfterThem() {
        List<Outcome> outcomes = LongStream.range(FIRST_SEED, FIRST_SEED + SEEDS)
                .mapToObj(RandomFaultsTest::run)
                .toList();

        int elections = outcomes.stream().mapToInt(Outcome::elections).sum();
        int handOvers = outcomes.stream().mapToInt(Outcome::handOvers).sum();
        long keysChecked = outcomes.stream().filter(Outcome::keysChecked).count();
        System.out.printf(
                "%d seeds: %d elections, %d hand-overs, %d checks of the keys%n",
                SEEDS, elections, handOvers, keysChecked);
        assertThat(elections)
                .as("elections won, without which the faults were too mild")
                .isGreaterThanOrEqualTo(SEEDS / 2);
        assertThat(handOvers).as("atomic moves that reached their hand-over").isGreaterThanOrEqualTo(SEEDS / 4);
        assertThat(keysChecked).as("runs that had to keep every key").isGreaterThanOrEqualTo(SEEDS / 6);
    }

    @Test
    void aSeedSendsTheSameBytesEveryTime() {
        assertThat(run(7)).isEqualTo(run(7));
    }

    private static Outcome run(long seed) {
        SplittableRandom random = new SplittableRandom(~seed);
        boolean keepsData = random.nextBoolean();
        int replicas = 1 + random.nextInt(2);
        try (Rig rig = new Rig(seed)) {
            CheckedCluster cluster = new CheckedCluster(
                    rig,
                    1 + random.nextInt(4),
                    replicas,
                    "appendfsync always",
                    "appendonly " + (keepsData ? "yes" : "no"));
            for (int slot : KEYED_SLOTS) {
                cluster.nodes().stream()
                        .filter(node -> owns(node, slot))
                        .forEach(node -> put(node, keyOf(slot), replicas));
            }
            rig.advance(100);
            StaleCopies staleCopies = new StaleCopies(cluster.nodes());
            rig.afterEachTurn(node -> {
                cluster.invariants().checkTurn(node);
                staleCopies.afterTurn(node);
            });
            Nemesis nemesis = new Nemesis(rig, cluster, KEYED_SLOTS, random.split());
            try {
                for (int i = 0; i < FAULTS; i++) {
                    nemesis.injectFault();
                    rig.advance(random.nextLong(TIMEOUT_MS));
                }
                nemesis.endFaults();
                cluster.converge();
                boolean checksKeys = keepsData && !staleCopies.hasOneBeenPromoted();
                if (checksKeys) {
                    cluster.awaitNo(() -> lostKey(cluster.nodes()));
                }
                return new Outcome(
                        cluster.invariants().elections(),
                        cluster.invariants().handOvers(),
                        checksKeys,
                        rig.trafficChecksum());
            } catch (AssertionError | RuntimeException e) {
                throw new AssertionError(
                        "Seed " + seed + ": " + e.getMessage() + "\n" + String.join("\n", nemesis.history()), e);
            }
        }
    }

    private static Optional<String> lostKey(List<RigNode> nodes) {
        return nodes.stream()
                .flatMap(node -> KEYED_SLOTS.stream()
                        .filter(slot ->
                                shardOwns(node, slot) && keysIn(node, slot).isEmpty())
                        .map(slot -> node.port() + " lacks the key of slot " + slot))
                .findFirst();
    }
}
