package dev.redshank.operator.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.api.RedisClusterStatus.Shard;
import dev.redshank.operator.model.ModelCluster;
import dev.redshank.operator.model.Simulation;
import dev.redshank.operator.topology.Observation;
import dev.redshank.operator.topology.Seat;
import dev.redshank.operator.topology.Slots;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Random spec edits, faults and operator deaths, then calm. Run more seeds with {@code -Dseeds=2000}. */
class PlannerPropertyTest {
    private static final int STORMY_PASSES = 250;
    private static final int MAX_SHARDS = 5;
    private static final int MAX_REPLICAS = 2;

    private Random random;
    private Simulation simulation;
    private ModelCluster cluster;
    private int shards;
    private int replicas;

    static LongStream seeds() {
        return LongStream.range(0, Long.getLong("seeds", 40));
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void convergesAndNeverDropsTheLastCopyOfAKey(long seed) {
        random = new Random(seed * 0x9E3779B97F4A7C15L);
        pickSize();
        simulation = Simulation.running(shards, replicas, random.nextInt(3) > 0);
        cluster = simulation.cluster();

        for (int pass = 0; pass < STORMY_PASSES; pass++) {
            disturb();
            cluster.tick(() -> random.nextInt(3) > 0);
            Step step = simulation.operator().plan(cluster.observe());
            assertThat(step).as("pass %d", pass).isNotInstanceOf(Step.Blocked.class);
            boolean operatorDies = random.nextInt(4) == 0;
            cluster.perform(step, operatorDies ? random.nextInt(ModelCluster.MOVE_STAGES) : ModelCluster.MOVE_STAGES);
            assertThat(cluster.slotsWithLostKeys())
                    .as("lost in pass %d: %s", pass, step.message())
                    .isEqualTo(Slots.NONE);
        }

        cluster.repair();
        cluster.changeTemplate(true);
        simulation.converge();
        simulation.assertEveryKeyIsServed();
        assertMatchesSpec();
    }

    private void pickSize() {
        shards = 1 + random.nextInt(MAX_SHARDS);
        replicas = random.nextInt(MAX_REPLICAS + 1);
    }

    private void disturb() {
        List<Seat> seats = cluster.seats();
        Seat seat = seats.get(random.nextInt(seats.size()));
        switch (random.nextInt(100)) {
            case 0, 1 -> {
                pickSize();
                simulation.operator().edit(shards, replicas);
            }
            case 2 -> cluster.changeTemplate(random.nextInt(5) > 0);
            case 3, 4, 5 -> cluster.crash(seat);
            case 6, 7 -> {
                if (cluster.isPersistent() || cluster.isRedundant(seat)) {
                    cluster.deletePod(seat);
                }
            }
            case 8, 9, 10 -> {
                if (cluster.isRedundant(seat)) {
                    cluster.loseVolume(seat);
                }
            }
            case 11 -> seats.forEach(cluster.isPersistent() ? cluster::deletePod : cluster::crash);
            case 12 -> {
                cluster.crash(seat);
                cluster.jam(seat);
            }
            case 13 -> cluster.cutOff(seat);
            case 14, 15, 16, 17, 18, 19, 20, 21 -> cluster.repair();
            default -> {}
        }
    }

    private void assertMatchesSpec() {
        Observation seen = cluster.observe();
        int pods = shards * (1 + replicas);
        assertThat(seen.nodes()).hasSize(pods).allSatisfy(node -> {
            assertThat(node.pod().outdated()).isFalse();
            assertThat(node.view().peers()).hasSize(pods - 1);
            assertThat(node.view().openSlots()).isEqualTo(Slots.NONE);
        });
        assertThat(seen.volumes()).hasSize(pods);
        List<Shard> reported = simulation.operator().status().shards();
        assertThat(reported).hasSize(shards).allSatisfy(shard -> {
            assertThat(shard.slotCount()).isBetween(Slots.COUNT / shards, Math.ceilDiv(Slots.COUNT, shards));
            assertThat(shard.replicas()).hasSize(replicas);
        });
    }
}
