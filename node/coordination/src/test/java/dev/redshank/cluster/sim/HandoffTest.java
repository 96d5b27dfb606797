package dev.redshank.cluster.sim;

import static dev.redshank.sim.Simulator.FIRST_SEED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.cluster.failover.ManualFailover;
import dev.redshank.cluster.migration.MoveJob;
import dev.redshank.cluster.migration.MoveSource;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.common.slots.SlotSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * One fault strikes an atomic move at a random instant, while clients write to its slots. However it ends, one shard owns
 * the slots, its members have every acknowledged key, and nobody else has any.
 */
class HandoffTest {
    private static final int SEEDS = Integer.getInteger("redshank.sim.handoffs", 8);
    private static final SlotSet SLOTS = SlotSet.range(100, 102);

    enum Fault {
        KILL_SOURCE,
        KILL_TARGET,
        KILL_BOTH,
        RESTART_SOURCE,
        RESTART_TARGET,
        KILL_REPLICA,
        ISOLATE_SOURCE,
        ISOLATE_TARGET,
        FREEZE_EITHER,
        FAIL_OVER_SOURCE,
        FAIL_OVER_TARGET,
        RAISE_SOURCE_EPOCH,
        KILL_NEW_TARGET
    }

    @ParameterizedTest
    @EnumSource
    void oneOwnerHasEveryKey(Fault fault) {
        int moved = 0;
        for (long seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
            moved += strike(fault, seed) ? 1 : 0;
        }
        assertThat(moved).as("moves that went through").isGreaterThanOrEqualTo(SEEDS / 4);
    }

    @Test
    void aMoveWithoutFaultsSucceedsAndCanBeReversedAtOnce() {
        Simulation simulation = Simulation.cluster(1, 3, 1);
        simulation.keys.populate(SLOTS.toArray());
        simulation.keys.writing = true;
        for (int i = 0; i < 4; i++) {
            MoveJob job = start(simulation.node(i % 2), simulation.node(1 - i % 2));
            simulation.runUntil(job::isOver);
            assertThat(job.state()).isEqualTo(MoveJob.State.SUCCESS);
        }
        settle(simulation);
        assertThat(simulation.node(0).myself().slots().contains(100)).isTrue();
    }

    @Test
    void theSourceTakesBackSlotsWhoseOnlyOtherCopyIsLost() {
        Simulation simulation = Simulation.cluster(1, 3, 0);
        simulation.keys.populate(SLOTS.toArray());
        MoveJob job = start(simulation.node(0), simulation.node(1));
        stepUntil(simulation, () -> job.state() == MoveJob.State.FAILOVER_GRANTED);
        simulation.node(1).kill();
        simulation.run(500);
        assertThat(simulation
                        .node(0)
                        .process
                        .protocol
                        .moves()
                        .records()
                        .inDoubtSlots()
                        .get(100))
                .isTrue();
        simulation.node(1).start();
        settle(simulation);
        assertThat(job.message()).contains("they stay here");
    }

    /** Returns whether the slots ended up with the target's shard. */
    private static boolean strike(Fault fault, long seed) {
        RandomGenerator shape = new SplittableRandom(~seed);
        Simulation simulation = Simulation.cluster(seed, fault == Fault.KILL_BOTH ? 5 : 3, 1 + shape.nextInt(2));
        SimNode source = simulation.node(0);
        SimNode target = fault == Fault.KILL_NEW_TARGET ? addShard(simulation) : simulation.node(1);
        NodeId targetShard = target.myself().shardId();
        boolean keepsData = shape.nextBoolean();
        for (SimNode node : simulation.nodes) {
            node.keepsData = keepsData;
            node.maxDiskDelayMs = shape.nextLong(1, 30);
            node.settings.allowReplicaMigration = false;
        }
        simulation.network.lossRate = shape.nextDouble(0.03);
        simulation.network.duplicateRate = shape.nextDouble(0.03);
        simulation.keys.populate(SLOTS.toArray());
        simulation.keys.writing = true;

        MoveJob job = start(source, target);
        // Most strikes come in the hand-over: from the pause until both shards have tidied up.
        MoveJob.State from = List.of(
                        MoveJob.State.SNAPSHOTTING,
                        MoveJob.State.FAILOVER_PAUSED,
                        MoveJob.State.FAILOVER_GRANTED,
                        MoveJob.State.SUCCESS)
                .get((int) (seed % 4));
        stepUntil(simulation, () -> job.state().compareTo(from) >= 0);
        simulation.run(shape.nextLong(1L << shape.nextInt(9)));
        apply(fault, simulation, source, target);
        simulation.run(shape.nextLong(6 * Simulation.TIMEOUT_MS));

        simulation.network.heal();
        simulation.network.lossRate = 0;
        simulation.nodes.forEach(node -> node.process.resume());
        if (shape.nextBoolean()) {
            simulation.nodes.stream().filter(node -> !node.isUp()).forEach(SimNode::start);
        }
        simulation.runUntilSolved(() -> Agreement.ownership(simulation.nodes));
        simulation.nodes.stream().filter(node -> !node.isUp()).forEach(SimNode::start);
        settle(simulation);
        return source.topology().slots().owner(100).shardId().equals(targetShard);
    }

    private static void apply(Fault fault, Simulation simulation, SimNode source, SimNode target) {
        SimNode either = simulation.random.nextBoolean() ? source : target;
        switch (fault) {
            case KILL_SOURCE -> source.kill();
            case KILL_TARGET, KILL_NEW_TARGET -> target.kill();
            case KILL_BOTH -> List.of(source, target).forEach(SimNode::kill);
            case RESTART_SOURCE -> restart(simulation, source);
            case RESTART_TARGET -> restart(simulation, target);
            case KILL_REPLICA -> replicaOf(simulation, either).kill();
            case ISOLATE_SOURCE -> simulation.network.isolate(source);
            case ISOLATE_TARGET -> simulation.network.isolate(target);
            case FREEZE_EITHER -> either.process.pause();
            case FAIL_OVER_SOURCE -> failOver(simulation, source);
            case FAIL_OVER_TARGET -> failOver(simulation, target);
            case RAISE_SOURCE_EPOCH -> source.admin(admin -> admin.slots().bumpEpoch());
        }
    }

    private static void restart(Simulation simulation, SimNode node) {
        node.kill();
        simulation.run(simulation.random.nextInt(100));
        node.start();
    }

    private static void failOver(Simulation simulation, SimNode primary) {
        replicaOf(simulation, primary).admin(admin -> admin.failover(ManualFailover.Mode.PLAIN));
    }

    private static SimNode replicaOf(Simulation simulation, SimNode primary) {
        return simulation.nodes.stream()
                .filter(node -> node.isReplicaOf(primary))
                .findFirst()
                .orElseThrow();
    }

    /** A primary with two replicas and no slot yet. */
    private static SimNode addShard(Simulation simulation) {
        List<SimNode> shard = List.of(simulation.addNode(), simulation.addNode(), simulation.addNode());
        shard.forEach(node -> node.meet(simulation.node(0)));
        simulation.converge();
        shard.stream()
                .skip(1)
                .forEach(node ->
                        node.admin(admin -> admin.replicate(shard.getFirst().id())));
        simulation.converge();
        simulation.run(Simulation.TIMEOUT_MS);
        return shard.getFirst();
    }

    private static MoveJob start(SimNode source, SimNode target) {
        source.admin(admin -> admin.moves().source().start(List.of(new MoveSource.Request(SLOTS, target.id()))));
        return source.process.protocol.moves().jobs().newestFirst().getFirst();
    }

    private static void stepUntil(Simulation simulation, BooleanSupplier condition) {
        for (int ms = 0; !condition.getAsBoolean(); ms++) {
            assertThat(ms).as("milliseconds waited").isLessThan(30_000);
            simulation.run(1);
        }
    }

    /** The slots take writes again, and have lost none. */
    private static void settle(Simulation simulation) {
        simulation.converge();
        int before = simulation.keys.acknowledgedCount(100);
        simulation.keys.writing = true;
        simulation.runUntil(() -> simulation.keys.acknowledgedCount(100) > before);
        simulation.runUntilSolved(simulation.keys::loss);
        simulation.runUntilSolved(simulation.keys::leftover);
    }
}
