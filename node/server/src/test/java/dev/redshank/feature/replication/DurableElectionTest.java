package dev.redshank.feature.replication;

import static dev.redshank.rig.CheckedCluster.TIMEOUT_MS;
import static dev.redshank.rig.CheckedCluster.configure;
import static dev.redshank.rig.ClusterViews.isPrimary;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.cluster.bus.Body;
import dev.redshank.rig.NetworkFaults;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigCluster;
import dev.redshank.rig.RigNode;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** In durable mode a member leads only once it knows that it has every acknowledged write. */
class DurableElectionTest {
    enum Silence {
        ITS_ANSWERS_ARE_LOST,
        IT_IS_CUT_OFF,
        IT_MAY_NOT_BE_ELECTED
    }

    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void aReplicaThatLacksWritesWaitsForTheOneThatHasThem() {
        DurableShardUnderLoad shard = new DurableShardUnderLoad(rig, 3, 2);
        RigNode lagging = shard.replicas.get(0);
        RigNode ahead = shard.replicas.get(1);
        shard.leaveBehind(lagging);
        Runnable reconnect = shard.cluster.cutOff(ahead);
        shard.primary.crash();
        rig.advance(5 * TIMEOUT_MS);
        assertThat(isPrimary(lagging)).isFalse();

        reconnect.run();
        shard.cluster.await(() -> isPrimary(ahead));
        rig.heal();
        shard.assertTakesWritesAndHasLostNone();
    }

    @Test
    void aReplicaThatRestartedEmptyDoesNotCountTowardsAPrepareQuorum() {
        DurableShardUnderLoad shard = new DurableShardUnderLoad(rig, 3, 2);
        RigNode lagging = shard.replicas.get(0);
        RigNode forgetful = shard.replicas.get(1);
        shard.leaveBehind(lagging);
        shard.cluster.cutOff(shard.primary);
        assertThat(forgetful.restart().keyspace().size()).isZero();
        rig.advance(5 * TIMEOUT_MS);
        assertThat(isPrimary(lagging)).isFalse();

        rig.heal();
        shard.cluster.converge();
        shard.assertTakesWritesAndHasLostNone();
    }

    @Test
    void forceGivesUpWhatOnlyTheMissingMembersHave() {
        DurableShardUnderLoad shard = new DurableShardUnderLoad(rig, 3, 2);
        RigNode lagging = shard.replicas.get(0);
        shard.leaveBehind(lagging);
        shard.primary.crash();
        shard.replicas.get(1).crash();
        lagging.client().run("CLUSTER FAILOVER FORCE");
        shard.cluster.await(() -> isPrimary(lagging));

        rig.heal();
        shard.cluster.addReplica(lagging);
        shard.writers.awaitWrites();
        assertThat(shard.writers.loss()).get().asString().startsWith(lagging.port() + " lacks");
    }

    @Test
    void aLongerCopyOfAnOlderBallotIsBehind() {
        List<RigNode> members = new RigCluster(rig, 1, 2, "sync-replicas 1").nodes();
        RigNode old = members.get(0);
        RigNode successor = members.get(1);
        RigNode follower = members.get(2);
        rig.advance(2000);
        rig.isolate(old);
        old.connect().send("SET unconfirmed " + "x".repeat(10_000));
        rig.await("the takeover", () -> "OK".equals(successor.call("CLUSTER FAILOVER TAKEOVER SAFE")));
        rig.await("a write", () -> "OK".equals(successor.call("SET k v")));

        rig.heal();
        rig.block(old, NetworkFaults.Traffic.REPLICATION);
        rig.await("the demotion", () -> "slave".equals(old.info("role")));
        successor.crash();
        rig.await("the takeover", () -> "OK".equals(old.call("CLUSTER FAILOVER TAKEOVER SAFE")));
        rig.advance(6000);
        assertThat(old.info("role")).isEqualTo("slave");

        rig.heal();
        follower.client().run("CLUSTER FAILOVER TAKEOVER SAFE");
        rig.await("the write", () -> "v".equals(follower.call("GET k")));
    }

    @Test
    void aSafeTakeoverNeedsNoVotersButWaitsForItsPreparePhase() {
        DurableShardUnderLoad shard = new DurableShardUnderLoad(rig, 1, 2);
        RigNode lagging = shard.replicas.get(0);
        RigNode ahead = shard.replicas.get(1);
        shard.leaveBehind(lagging);
        shard.cluster.cutOff(shard.primary);
        rig.advance(2 * TIMEOUT_MS);

        lagging.client().run("CLUSTER FAILOVER TAKEOVER SAFE");
        rig.advance(3 * TIMEOUT_MS);
        assertThat(isPrimary(lagging)).isFalse();

        ahead.client().run("CLUSTER FAILOVER TAKEOVER SAFE");
        shard.cluster.await(() -> isPrimary(ahead));
        rig.heal();
        shard.cluster.converge();
        shard.assertTakesWritesAndHasLostNone();
    }

    @ParameterizedTest
    @EnumSource
    void anEmptyPrimaryDoesNotLeadWithoutItsReplica(Silence why) {
        DurableShardUnderLoad shard = new DurableShardUnderLoad(rig, 1, 1);
        RigNode replica = shard.replicas.getFirst();
        if (why == Silence.IT_MAY_NOT_BE_ELECTED) {
            configure(replica, "cluster-replica-no-failover yes");
            rig.advance(200);
        }
        shard.primary.crash();
        if (why == Silence.ITS_ANSWERS_ARE_LOST) {
            rig.faults().drop((_, _, message) -> message.body() instanceof Body.PaxosMessage);
        } else {
            shard.cluster.cutOff(replica);
        }
        shard.primary.start();

        rig.advance(10 * TIMEOUT_MS);
        assertThat(DurableShardUnderLoad.leadershipOf(shard.primary).leaderState())
                .isNull();

        rig.heal();
        configure(replica, "cluster-replica-no-failover no");
        shard.assertTakesWritesAndHasLostNone();
    }

    @Test
    void aReplicaDoesNotFollowALeaderThatHasNotAnsweredIt() {
        RigNode replica = new DurableShardUnderLoad(rig, 1, 2).replicas.getFirst();
        rig.faults().drop((_, to, message) -> to.equals(replica) && message.body() instanceof Body.PaxosMessage);
        replica.restart();

        rig.advance(10 * TIMEOUT_MS);

        assertThat(replica.info("master_link_status")).isEqualTo("down");
        assertThat(replica.keyspace().size()).isZero();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3, 4, 5})
    void theOnlyPrimaryVotesPromptlyAfterARestart(int seed) {
        try (Rig seeded = new Rig(seed)) {
            RandomGenerator random = new SplittableRandom(seed);
            DurableShardUnderLoad shard = new DurableShardUnderLoad(seeded, 1, 2, "cluster-node-timeout 15000");
            seeded.faults().setLatency(3000);
            shard.cluster.nodes().forEach(node -> node.setDiskDelay(300_000));
            if (seed % 3 == 0) {
                shard.leaveBehind(shard.replicas.get(seed % 2));
            }
            shard.primary.crash();
            seeded.advance(random.nextInt(20_000));
            seeded.faults().drop((_, _, _) -> random.nextDouble() < 0.05);
            shard.primary.start();

            assertThat(shard.cluster.await(() -> !isPrimary(shard.primary))).isLessThan(5000);
        }
    }
}
