package dev.redshank.feature.slotmigration;

import static dev.redshank.rig.CheckedCluster.TIMEOUT_MS;
import static dev.redshank.rig.CheckedCluster.meet;
import static dev.redshank.rig.ClusterViews.idOf;
import static dev.redshank.rig.ClusterViews.isReplicaOf;
import static dev.redshank.rig.ClusterViews.moveRecords;
import static dev.redshank.rig.ClusterViews.owns;
import static dev.redshank.rig.ClusterViews.shardOwns;
import static dev.redshank.rig.SlotKeys.keyOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.migration.MoveJob;
import dev.redshank.common.slots.SlotSet;
import dev.redshank.rig.Agreement;
import dev.redshank.rig.CheckedCluster;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import dev.redshank.rig.SlotWriters;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * One fault strikes an atomic move at a random instant, while clients write to its slots. However it ends, one shard owns
 * the slots, its members have every acknowledged key, and nobody else has any.
 */
class HandoffTest {
    private static final long FIRST_SEED = Long.getLong("redshank.sim.first", 0);
    private static final int SEEDS = Integer.getInteger("redshank.sim.handoffs", 4);
    private static final SlotSet SLOTS = SlotSet.range(100, 102);
    private static final String NO_REPLICA_MIGRATION = "cluster-allow-replica-migration no";

    /** The seeds take these in turn. Most strikes come in the hand-over: from the pause until both shards have tidied up. */
    private static final List<MoveJob.State> STRIKE_FROM = List.of(
            MoveJob.State.SNAPSHOTTING,
            MoveJob.State.FAILOVER_PAUSED,
            MoveJob.State.FAILOVER_GRANTED,
            MoveJob.State.SUCCESS);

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

    private Rig rig;
    private CheckedCluster cluster;
    private SlotWriters writers;
    private RigNode source;
    private RigNode target;

    @ParameterizedTest
    @EnumSource
    void oneOwnerHasEveryKey(Fault fault) {
        int moved = 0;
        for (long seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
            try (Rig seeded = new Rig(seed)) {
                rig = seeded;
                strike(fault, seed);
                moved += shardOwns(target, 100) ? 1 : 0;
            } catch (AssertionError e) {
                throw new AssertionError("Seed " + seed + ": " + e.getMessage(), e);
            }
        }
        assertThat(moved).as("moves that went through").isGreaterThanOrEqualTo(SEEDS / 4);
    }

    @Test
    void aMoveWithoutFaultsSucceedsAndCanBeReversedAtOnce() {
        try (Rig own = new Rig()) {
            rig = own;
            form(3, NO_REPLICA_MIGRATION);
            List.of(source, target).forEach(cluster::addSyncedReplica);
            startWriting();
            for (int i = 0; i < 4; i++) {
                RigNode from = cluster.node(i % 2);
                startMove(from, cluster.node(1 - i % 2));
                assertThat(awaitState(from, MoveJob.State.SUCCESS)).isEqualTo(MoveJob.State.SUCCESS);
            }
            assertRecovers();
            assertThat(owns(source, 100)).isTrue();
        }
    }

    @Test
    void theSourceTakesBackSlotsWhoseOnlyOtherCopyIsLost() {
        try (Rig own = new Rig()) {
            rig = own;
            form(3, NO_REPLICA_MIGRATION);
            startWriting();
            rig.faults()
                    .drop((_, _, message) ->
                            message.body() instanceof Body.Handoff step && step.kind() == Body.Handoff.Kind.GRANT);
            startMove(source, target);
            awaitState(source, MoveJob.State.FAILOVER_GRANTED);
            target.crash();
            rig.heal();
            RigClient reader = source.connect().send("GET " + keyOf(100));
            assertThat(reader.isSilentFor(500))
                    .as("whether a read of a slot in doubt waits")
                    .isTrue();

            target.start();

            assertRecovers();
            assertThat(newestJob(source).get("message")).asString().contains("they stay here");
        }
    }

    @Test
    void aDeposedTargetWithAnOldRecordYieldsSlotsThatHaveMovedBack() {
        try (Rig own = new Rig()) {
            rig = own;
            cluster = new CheckedCluster(rig, 3, 2, "sync-replicas 1", "appendonly yes", "appendfsync always");
            source = cluster.node(0);
            target = cluster.node(1);
            cluster.settle();
            startMove(source, target);
            rig.await("the claim", () -> target.read("nodes.conf").matches("(?s).*myself[^\\n]* 100-102.*"));
            assertThat(moveRecords(target)).isNotEmpty();
            target.crash();
            cluster.converge();

            RigNode successor = cluster.nodes().stream()
                    .filter(node -> node.isRunning() && owns(node, 100))
                    .findFirst()
                    .orElseThrow();
            startMove(successor, source);
            assertThat(awaitState(successor, MoveJob.State.SUCCESS)).isEqualTo(MoveJob.State.SUCCESS);
            target.start();

            cluster.converge();
            assertThat(isReplicaOf(target, successor)).isTrue();
        }
    }

    private void strike(Fault fault, long seed) {
        RandomGenerator random = new SplittableRandom(~seed * Fault.values().length + fault.ordinal());
        form(
                fault == Fault.KILL_BOTH ? 5 : 3,
                NO_REPLICA_MIGRATION,
                "appendfsync always",
                "appendonly " + (random.nextBoolean() ? "yes" : "no"));
        if (fault == Fault.KILL_NEW_TARGET) {
            target = cluster.addStranger();
            meet(target, source);
            cluster.converge();
        }
        for (int i = random.nextInt(2); i < 2; i++) {
            List.of(source, target).forEach(cluster::addReplica);
        }
        cluster.settle();
        startWriting();
        cluster.nodes().forEach(node -> node.setDiskDelay(random.nextLong(1000, 30_000)));
        double lossRate = random.nextDouble(0.03);
        rig.faults().drop((_, _, _) -> random.nextDouble() < lossRate);

        startMove(source, target);
        awaitState(source, STRIKE_FROM.get((int) (seed % STRIKE_FROM.size())));
        rig.advance(random.nextLong(1L << random.nextInt(9)));
        apply(fault, random);
        writers.setInterval(100);
        rig.advance(random.nextLong(6 * TIMEOUT_MS));

        rig.heal();
        cluster.nodes().forEach(node -> node.freeze(false));
        if (random.nextBoolean()) {
            startTheDead();
        }
        cluster.awaitNo(() -> Agreement.ownershipProblem(cluster.nodes()));
        startTheDead();
        assertRecovers();
    }

    private void apply(Fault fault, RandomGenerator random) {
        RigNode either = random.nextBoolean() ? source : target;
        switch (fault) {
            case KILL_SOURCE -> source.crash();
            case KILL_TARGET, KILL_NEW_TARGET -> target.crash();
            case KILL_BOTH -> List.of(source, target).forEach(RigNode::crash);
            case RESTART_SOURCE -> restart(source, random.nextInt(100));
            case RESTART_TARGET -> restart(target, random.nextInt(100));
            case KILL_REPLICA -> replicaOf(either).crash();
            case ISOLATE_SOURCE -> cluster.cutOff(source);
            case ISOLATE_TARGET -> cluster.cutOff(target);
            case FREEZE_EITHER -> either.freeze(true);
            case FAIL_OVER_SOURCE -> replicaOf(source).client().run("CLUSTER FAILOVER");
            case FAIL_OVER_TARGET -> replicaOf(target).client().run("CLUSTER FAILOVER");
            case RAISE_SOURCE_EPOCH -> source.client().run("CLUSTER BUMPEPOCH");
        }
    }

    private void form(int shards, String... directives) {
        cluster = new CheckedCluster(rig, shards, 0, directives);
        source = cluster.node(0);
        target = cluster.node(1);
    }

    private void startWriting() {
        rig.faults().setLatency(3000);
        writers = new SlotWriters(rig, cluster.nodes(), SlotWriters.Acknowledgement.BY_LIVE_REPLICAS, SLOTS.toArray());
        writers.setInterval(5);
        writers.awaitWrites();
    }

    private void restart(RigNode node, long downMs) {
        node.crash();
        rig.advance(downMs);
        node.start();
    }

    private void startTheDead() {
        cluster.nodes().stream().filter(node -> !node.isRunning()).forEach(RigNode::start);
    }

    private RigNode replicaOf(RigNode primary) {
        return cluster.nodes().stream()
                .filter(node -> isReplicaOf(node, primary))
                .findFirst()
                .orElseThrow();
    }

    private static void startMove(RigNode from, RigNode to) {
        from.client().run("CLUSTER MIGRATESLOTS SLOTSRANGE 100 102 NODE " + idOf(to));
    }

    /** Returns the state that the node's newest move has reached, which is this one or a later one. */
    private MoveJob.State awaitState(RigNode node, MoveJob.State wanted) {
        for (int ms = 0; ; ms++) {
            String label = (String) newestJob(node).get("state");
            MoveJob.State state =
                    MoveJob.State.valueOf(label.toUpperCase(Locale.ROOT).replace('-', '_'));
            if (state.compareTo(wanted) >= 0) {
                return state;
            }
            assertThat(ms).as("milliseconds waited in the state %s", label).isLessThan(30_000);
            rig.advance(1);
        }
    }

    private static Map<Object, Object> newestJob(RigNode node) {
        return RigClient.pairs(
                (List<?>) node.client().list("CLUSTER GETSLOTMIGRATIONS").getFirst());
    }

    /** The slots take writes again, and have lost none. */
    private void assertRecovers() {
        cluster.converge();
        writers.awaitWrites();
        writers.stop();
        cluster.awaitNo(writers::loss);
        cluster.awaitNo(writers::leftover);
    }
}
