package dev.redshank.cluster.sim;

import static dev.redshank.sim.Simulator.FIRST_SEED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.failover.ManualFailover;
import dev.redshank.sim.Simulator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Replay one random failure with {@code -Dredshank.sim.first=SEED -Dredshank.sim.seeds=1}. */
class DurabilityTest {
    private static final int SEEDS = Simulator.seedCount(40);
    private static final int FAULTS = 12;
    private static final int SLOT = 100;

    @Test
    void noAcknowledgedWriteIsLostUnderRandomFaults() {
        int elections = 0;
        for (long seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
            elections += withoutLoss(seed).invariants.elections();
        }
        assertThat(elections).as("elections won").isGreaterThan(SEEDS / 2 - 1);
    }

    @Test
    void theSameFaultsLoseWritesWithTheModeOff() {
        assertThat(LongStream.range(0, 50)
                        .filter(seed -> {
                            Simulation simulation = underFaults(seed, false);
                            simulation.run(Simulation.TIMEOUT_MS);
                            return simulation.keys.loss() != null;
                        })
                        .findFirst())
                .isPresent();
    }

    @Test
    void aReplicaThatLacksWritesWaitsForTheOneThatHasThem() {
        Simulation simulation = durable(1, 3, 2, 1);
        SimNode lagging = simulation.node(3);
        SimNode ahead = simulation.node(6);
        lagging.syncStalled = true;
        awaitWrites(simulation);
        simulation.network.isolate(ahead);
        simulation.node(0).kill();
        simulation.run(5 * Simulation.TIMEOUT_MS);
        assertThat(lagging.isPrimary()).isFalse();

        lagging.syncStalled = false;
        simulation.network.heal();
        simulation.runUntil(ahead::isPrimary);
        awaitWrites(simulation);
        simulation.runUntilSolved(simulation.keys::loss);
    }

    @Test
    void aReplicaThatRestartedEmptyDoesNotCountTowardsAPrepareQuorum() {
        Simulation simulation = durable(1, 3, 2, 1);
        SimNode primary = simulation.node(0);
        SimNode lagging = simulation.node(3);
        SimNode forgetful = simulation.node(6);
        lagging.syncStalled = true;
        awaitWrites(simulation);
        simulation.network.isolate(primary);
        forgetful.kill();
        forgetful.start();
        simulation.run(5 * Simulation.TIMEOUT_MS);
        assertThat(lagging.isPrimary()).isFalse();

        lagging.syncStalled = false;
        simulation.network.heal();
        simulation.converge();
        awaitWrites(simulation);
        simulation.runUntilSolved(simulation.keys::loss);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 3, 6})
    void withTwoReplicasAnyOneMemberMayBeDown(int first) {
        Simulation simulation = durable(1, 3, 2, 1);
        for (int i = 0; i < 4; i++) {
            SimNode member = simulation.node((first + 3 * i) % 9);
            member.kill();
            awaitWrites(simulation);
            member.start();
            simulation.converge();
            simulation.runUntil(member.process.commits::hasItsCopy);
        }
        simulation.runUntilSolved(simulation.keys::loss);
    }

    @Test
    void aLostReplicaIsReplacedOnceItIsForgotten() {
        Simulation simulation = durable(1, 3, 1, 1);
        SimNode primary = simulation.node(0);
        SimNode lost = simulation.node(3);
        lost.kill();
        addReplica(simulation, primary);
        simulation.run(Simulation.TIMEOUT_MS);
        int before = simulation.keys.acknowledgedCount(SLOT);
        simulation.run(Simulation.TIMEOUT_MS);
        assertThat(simulation.keys.acknowledgedCount(SLOT)).isEqualTo(before);

        primary.admin(admin -> admin.forget(lost.id()));
        awaitWrites(simulation);
    }

    @Test
    void writesGoOnWhenBothLostReplicasAreForgottenInTurn() {
        Simulation simulation = durable(1, 1, 2, 1);
        SimNode primary = simulation.node(0);
        List<SimNode> lost = List.copyOf(simulation.nodes.subList(1, 3));
        lost.forEach(SimNode::kill);
        for (SimNode replica : lost) {
            primary.admin(admin -> admin.forget(replica.id()));
            simulation.run(500);
        }

        addReplica(simulation, primary);

        awaitWrites(simulation);
        simulation.runUntilSolved(simulation.keys::loss);
    }

    @Test
    void forceGivesUpWhatOnlyTheMissingMembersHave() {
        Simulation simulation = durable(1, 3, 2, 1);
        SimNode lagging = simulation.node(3);
        lagging.syncStalled = true;
        awaitWrites(simulation);
        simulation.node(0).kill();
        simulation.node(6).kill();
        lagging.admin(admin -> admin.failover(ManualFailover.Mode.FORCE));
        simulation.runUntil(lagging::isPrimary);

        addReplica(simulation, lagging);
        awaitWrites(simulation);
        assertThat(simulation.keys.loss()).isNotNull();
    }

    @Test
    void aSafeTakeoverNeedsNoVotersButWaitsForItsPreparePhase() {
        Simulation simulation = durable(1, 1, 2, 1);
        SimNode lagging = simulation.node(1);
        SimNode ahead = simulation.node(2);
        lagging.syncStalled = true;
        awaitWrites(simulation);
        simulation.network.isolate(simulation.node(0));
        simulation.run(2 * Simulation.TIMEOUT_MS);

        lagging.admin(admin -> admin.failover(ManualFailover.Mode.SAFE_TAKEOVER));
        simulation.run(3 * Simulation.TIMEOUT_MS);
        assertThat(lagging.isPrimary()).isFalse();

        lagging.syncStalled = false;
        ahead.admin(admin -> admin.failover(ManualFailover.Mode.SAFE_TAKEOVER));
        simulation.runUntil(ahead::isPrimary);
        simulation.network.heal();
        simulation.converge();
        awaitWrites(simulation);
        simulation.runUntilSolved(simulation.keys::loss);
    }

    @Test
    void aPrimaryThatRestartsFromBeforeItsReplicaWasReplacedAsksTheNewOne() {
        Simulation simulation = durable(1, 1, 1, 1);
        SimNode primary = simulation.node(0);
        primary.save();
        replace(simulation, primary, simulation.node(1));

        primary.kill();
        primary.start();

        simulation.runUntil(simulation.node(2)::isPrimary);
        awaitWrites(simulation);
        simulation.runUntilSolved(simulation.keys::loss);
    }

    @Test
    void aReplicaThatNeverMetTheLaterMembersLearnsOfThemBeforeItWins() {
        Simulation simulation = durable(1, 1, 2, 1);
        SimNode primary = simulation.node(0);
        SimNode absent = simulation.node(1);
        absent.keepsData = true;
        absent.kill();
        replace(simulation, primary, simulation.node(2));
        SimNode later = simulation.node(3);

        simulation.network.isolate(later);
        primary.kill();
        primary.start();
        absent.start();
        simulation.run(10 * Simulation.TIMEOUT_MS);
        assertThat(absent.isPrimary()).isFalse();

        simulation.network.heal();
        simulation.runUntil(later::isPrimary);
        awaitWrites(simulation);
        simulation.runUntilSolved(simulation.keys::loss);
    }

    @ParameterizedTest
    @ValueSource(strings = {"its answers are lost", "it is cut off", "it may not be elected"})
    void anEmptyPrimaryDoesNotLeadWithoutItsReplica(String why) {
        Simulation simulation = durable(1, 1, 1, 1);
        SimNode primary = simulation.node(0);
        SimNode replica = simulation.node(1);
        replica.settings.noFailover = why.equals("it may not be elected");
        simulation.run(200);
        primary.kill();
        if (why.equals("its answers are lost")) {
            simulation.network.drop((_, _, message) -> message.body() instanceof Body.PaxosMessage);
        } else {
            simulation.network.isolate(replica);
        }
        primary.start();

        simulation.run(10 * Simulation.TIMEOUT_MS);
        assertThat(primary.process.protocol.leadership().leaderState()).isNull();

        simulation.network.heal();
        replica.settings.noFailover = false;
        awaitWrites(simulation);
        simulation.runUntilSolved(simulation.keys::loss);
    }

    @Test
    void aReplicaDoesNotFollowALeaderThatHasNotAnsweredIt() {
        Simulation simulation = durable(1, 1, 2, 1);
        SimNode replica = simulation.node(1);
        simulation.network.drop((_, to, message) -> to.equals(replica) && message.body() instanceof Body.PaxosMessage);
        replica.kill();
        replica.start();

        simulation.run(10 * Simulation.TIMEOUT_MS);

        assertThat(replica.process.data.linkUp).isFalse();
    }

    @Test
    void aMemberThatLacksTheDirectiveKeepsTheModeUntilItIsTurnedOffThere() {
        Simulation simulation = durable(1, 3, 2, 1);
        List.of(3, 6).forEach(number -> simulation.node(number).settings.syncReplicas = 0);
        simulation.node(0).kill();
        awaitWrites(simulation);

        SimNode successor = simulation.node(simulation.node(3).isPrimary() ? 3 : 6);
        assertThat(successor.process.protocol.leadership().leaderState()).isNotNull();

        successor.settings.syncReplicas = 0;
        simulation.run(1000);
        assertThat(List.of(3, 6))
                .noneMatch(number ->
                        simulation.node(number).process.protocol.leadership().isOn());
    }

    @Test
    void theOnlyPrimaryVotesPromptlyAfterARestart() {
        for (long seed = 0; seed < 30; seed++) {
            Simulation simulation = durable(seed, 1, 2, 1);
            simulation.nodes.forEach(node -> {
                node.settings.nodeTimeoutMs = 15_000;
                node.maxDiskDelayMs = 300;
            });
            simulation.node(1 + (int) seed % 2).syncStalled = seed % 3 == 0;
            simulation.run(200);
            simulation.node(0).kill();
            simulation.run(simulation.random.nextInt(20_000));
            simulation.network.lossRate = 0.05;
            simulation.node(0).start();

            assertThat(simulation.runUntil(() -> !simulation.node(0).isPrimary()))
                    .as("seed %d", seed)
                    .isLessThan(5000);
        }
    }

    /** The newcomer is the last node, and has confirmed writes by the end. */
    private static void replace(Simulation simulation, SimNode primary, SimNode lost) {
        addReplica(simulation, primary);
        simulation.run(1000);
        lost.kill();
        primary.admin(admin -> admin.forget(lost.id()));
        awaitWrites(simulation);
    }

    private static Simulation withoutLoss(long seed) {
        Simulation simulation = underFaults(seed, true);
        simulation.runUntilSolved(simulation.keys::loss);
        return simulation;
    }

    private static Simulation underFaults(long seed, boolean durable) {
        RandomGenerator shape = new SplittableRandom(~seed);
        int replicas = 1 + shape.nextInt(3);
        int wanted = 1 + shape.nextInt(Math.min(2, replicas));
        Simulation simulation = durable(seed, 3, replicas, durable ? wanted : 0);
        Nemesis nemesis = new Nemesis(simulation);
        nemesis.mostCopiesLost = 1;
        nemesis.run(FAULTS, () -> {
            if (durable && shape.nextInt(5) == 0) {
                reconfigure(simulation, shape, replicas);
            }
            return shape.nextLong(Simulation.TIMEOUT_MS);
        });
        simulation.converge();
        awaitWrites(simulation);
        simulation.keys.writing = false;
        return simulation;
    }

    /** Changes N on one node, or takes a replica out of its shard's quorum or puts it back. */
    private static void reconfigure(Simulation simulation, RandomGenerator random, int replicas) {
        SimNode node = simulation.node(random.nextInt(simulation.nodes.size()));
        if (replicas == 3 && random.nextBoolean()) {
            SimSettings last = simulation.nodes.getLast().settings;
            last.noFailover = !last.noFailover;
            simulation.scheduler.after(3 * Simulation.TIMEOUT_MS, () -> last.noFailover = false);
        } else {
            node.settings.syncReplicas = 1 + random.nextInt(Math.min(2, replicas));
        }
    }

    private static Simulation durable(long seed, int shards, int replicas, int syncReplicas) {
        Simulation simulation = Simulation.cluster(seed, shards, replicas);
        for (SimNode node : simulation.nodes) {
            node.settings.syncReplicas = syncReplicas;
            node.settings.allowReplicaMigration = false;
            node.settings.requireFullCoverage = false;
        }
        simulation.run(1000);
        simulation.keys.asTheNodeDoes = true;
        simulation.keys.populate(SLOT);
        simulation.keys.writing = true;
        awaitWrites(simulation);
        return simulation;
    }

    private static void addReplica(Simulation simulation, SimNode primary) {
        SimNode replica = simulation.addNode();
        replica.settings.syncReplicas = primary.settings.syncReplicas;
        replica.meet(primary);
        simulation.runUntil(
                () -> replica.viewOf(primary) != null && replica.viewOf(primary).isVoter());
        replica.admin(admin -> admin.replicate(primary.id()));
    }

    /** Until every slot that has keys has acknowledged some more. */
    private static void awaitWrites(Simulation simulation) {
        for (int slot : simulation.keys.slots()) {
            int wanted = simulation.keys.acknowledgedCount(slot) + 3;
            simulation.runUntil(() -> simulation.keys.acknowledgedCount(slot) > wanted);
        }
    }
}
