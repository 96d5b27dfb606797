package dev.redshank.operator.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.api.RedisClusterStatus.Shard;
import dev.redshank.common.slots.SlotSet;
import dev.redshank.operator.model.ModelCluster;
import dev.redshank.operator.model.ModelHosts;
import dev.redshank.operator.model.OperatorLoop;
import dev.redshank.operator.model.Simulation;
import dev.redshank.operator.topology.Observation;
import dev.redshank.operator.topology.PodIndex;
import dev.redshank.operator.topology.WorkerNode;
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
    private int syncReplicas;

    static LongStream seeds() {
        return LongStream.range(0, Long.getLong("seeds", 40));
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void convergesAndNeverDropsTheLastCopyOfAKey(long seed) {
        random = new Random(seed * 0x9E3779B97F4A7C15L);
        syncReplicas = seed % 3 == 2 ? 1 : 0;
        pickSize();
        simulation = Simulation.running(shards, replicas, random.nextInt(3) > 0).durable(syncReplicas);
        cluster = simulation.cluster();
        if (seed % 6 == 5) {
            cluster.hosts().pinPodsToFirst(2 + random.nextInt(2));
            simulation.inTwoZones();
        }

        for (int round = 0; round < STORMY_PASSES; round++) {
            disturb();
            cluster.tick(() -> random.nextInt(3) > 0);
            Step step = simulation.operator().plan(cluster.observe());
            answer(step);
            boolean operatorDies = random.nextInt(4) == 0;
            cluster.perform(step, operatorDies ? random.nextInt(ModelCluster.MOVE_STAGES) : ModelCluster.MOVE_STAGES);
            assertThat(cluster.slotsWithLostKeys())
                    .as("lost in reconciliation %d: %s", round, step.message())
                    .isEqualTo(SlotSet.NONE);
        }

        cluster.repair();
        cluster.changeTemplate(true);
        simulation.runUntil(step -> {
            answer(step);
            return step instanceof Step.Done;
        });
        simulation.operator().letTimePass(OperatorLoop.REBALANCE_DELAY);
        simulation.converge();
        simulation.assertEveryKeyIsServed();
        assertMatchesSpec();
    }

    /** No fault here takes a last copy, so consent is only ever given to discard files whose keys are elsewhere too. */
    private void answer(Step step) {
        if (step instanceof Step.Blocked) {
            assertThat(step.reason()).as(step.message()).isIn("QuorumLost", "DamagedFiles", "WritesUnproven");
        }
        if (syncReplicas > 0
                && step instanceof Step.Promote promote
                && !simulation.topology().desired().acceptsDataLoss()) {
            assertThat(promote.how()).isIn(Step.Promotion.HANDOVER, Step.Promotion.SAFE_TAKEOVER);
        }
        if (step.reason().equals("DamagedFiles") || step.reason().equals("WritesUnproven")) {
            simulation.operator().acceptDataLoss();
        }
    }

    private void pickSize() {
        shards = 1 + random.nextInt(MAX_SHARDS);
        replicas = Math.max(syncReplicas, random.nextInt(MAX_REPLICAS + 1));
    }

    private void disturb() {
        List<PodIndex> podIndexes = cluster.podIndexes();
        PodIndex index = podIndexes.get(random.nextInt(podIndexes.size()));
        switch (random.nextInt(100)) {
            case 0, 1 -> {
                pickSize();
                simulation.operator().edit(shards, replicas);
            }
            case 2 -> cluster.changeTemplate(random.nextInt(5) > 0);
            case 3, 4, 5 -> cluster.crash(index);
            case 6, 7 -> {
                if (cluster.isPersistent() || cluster.isRedundant(index)) {
                    cluster.deletePod(index);
                }
            }
            case 8, 9, 10 -> {
                if (cluster.isRedundant(index)) {
                    cluster.loseVolume(index);
                }
            }
            case 11 -> podIndexes.forEach(cluster.isPersistent() ? cluster::deletePod : cluster::crash);
            case 12 -> {
                cluster.crash(index);
                cluster.jam(index);
            }
            case 13 -> cluster.cutOff(index);
            case 14, 15, 16, 17, 18, 19, 20, 21, 22 -> cluster.repair();
            case 23 -> cluster.loseHost(random.nextInt(ModelHosts.COUNT));
            case 24, 25 -> cluster.hosts().set(random.nextInt(ModelHosts.COUNT), WorkerNode.State.DRAINING);
            case 26, 27 -> {
                if (cluster.isRedundant(index)) {
                    cluster.evict(index);
                }
            }
            case 28 -> {
                if (cluster.isRedundant(index)) {
                    cluster.damage(index);
                }
            }
            case 29 -> cluster.hide(index);
            case 30 -> simulation.operator().allowTakeover(random.nextBoolean());
            case 31 -> simulation.operator().retainVolumes(random.nextBoolean());
            case 32, 33 -> cluster.allowAtomicMoves(random.nextBoolean());
            default -> {}
        }
    }

    private void assertMatchesSpec() {
        Observation seen = cluster.observe();
        int pods = shards * (1 + replicas);
        assertThat(seen.nodes()).hasSize(pods).allSatisfy(node -> {
            assertThat(node.pod().outdated()).isFalse();
            assertThat(node.view().peers()).hasSize(pods - 1);
            assertThat(node.view().openSlots()).isEqualTo(SlotSet.NONE);
        });
        assertThat(seen.inventory().volumes()).hasSize(pods);
        assertThat(simulation.operator().status().resharding()).isNull();
        List<Shard> reported = simulation.operator().status().shards();
        assertThat(reported).hasSize(shards).allSatisfy(shard -> {
            assertThat(shard.slotCount())
                    .isBetween(SlotSet.SLOT_COUNT / shards, Math.ceilDiv(SlotSet.SLOT_COUNT, shards));
            assertThat(shard.replicas()).hasSize(replicas);
        });
    }
}
