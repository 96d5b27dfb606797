package dev.redshank.feature.replication;

import static dev.redshank.rig.CheckedCluster.TIMEOUT_MS;
import static dev.redshank.rig.CheckedCluster.configure;
import static dev.redshank.rig.ClusterViews.isPrimary;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A shard in durable mode loses no acknowledged write as its members go down, are forgotten and are replaced. */
class DurableMembershipTest {
    @AutoClose
    private final Rig rig = new Rig();

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void withTwoReplicasAnyOneMemberMayBeDown(int first) {
        DurableShardUnderLoad shard = new DurableShardUnderLoad(rig, 3, 2);
        List<RigNode> members = List.of(shard.primary, shard.replicas.get(0), shard.replicas.get(1));
        for (int i = 0; i < 4; i++) {
            RigNode member = members.get((first + i) % members.size());
            member.crash();
            shard.writers.awaitWrites();
            member.start();
            shard.cluster.converge();
            shard.cluster.await(
                    () -> DurableShardUnderLoad.leadershipOf(member).copy().isCaughtUp());
        }
        shard.assertTakesWritesAndHasLostNone();
    }

    @Test
    void aLostReplicaIsReplacedOnceItIsForgotten() {
        DurableShardUnderLoad shard = new DurableShardUnderLoad(rig, 3, 1);
        RigNode lost = shard.replicas.getFirst();
        lost.crash();
        shard.cluster.addReplica(shard.primary);
        rig.advance(TIMEOUT_MS);
        int before = shard.writers.acknowledgedCount(DurableShardUnderLoad.SLOT);
        rig.advance(3 * TIMEOUT_MS);
        assertThat(shard.writers.acknowledgedCount(DurableShardUnderLoad.SLOT)).isEqualTo(before);

        shard.forget(lost);
        shard.assertTakesWritesAndHasLostNone();
    }

    @Test
    void writesGoOnWhenBothLostReplicasAreForgottenInTurn() {
        DurableShardUnderLoad shard = new DurableShardUnderLoad(rig, 1, 2);
        shard.replicas.forEach(RigNode::crash);
        for (RigNode lost : shard.replicas) {
            shard.forget(lost);
            rig.advance(500);
        }

        shard.cluster.addReplica(shard.primary);

        shard.assertTakesWritesAndHasLostNone();
    }

    @Test
    void aPrimaryThatRestartsFromBeforeItsReplicaWasReplacedAsksTheNewOne() {
        DurableShardUnderLoad shard = new DurableShardUnderLoad(rig, 1, 1);
        shard.primary.client().run("SAVE");
        String file = shard.primary.read("dump.rdb");
        RigNode newcomer = shard.replace(shard.replicas.getFirst());

        shard.primary.crash();
        shard.primary.write("dump.rdb", file).start();

        shard.cluster.await(() -> isPrimary(newcomer));
        shard.assertTakesWritesAndHasLostNone();
    }

    @Test
    void aReplicaThatNeverMetTheLaterMembersLearnsOfThemBeforeItWins() {
        DurableShardUnderLoad shard = new DurableShardUnderLoad(rig, 1, 2);
        RigNode absent = shard.replicas.get(0);
        absent.client().run("SAVE");
        absent.crash();
        RigNode later = shard.replace(shard.replicas.get(1));

        shard.cluster.cutOff(later);
        shard.primary.restart();
        absent.start();
        rig.advance(10 * TIMEOUT_MS);
        assertThat(isPrimary(absent)).isFalse();

        rig.heal();
        shard.cluster.await(() -> isPrimary(later));
        shard.assertTakesWritesAndHasLostNone();
    }

    @Test
    void aMemberThatLacksTheDirectiveKeepsTheModeUntilItIsTurnedOffThere() {
        DurableShardUnderLoad shard = new DurableShardUnderLoad(rig, 3, 2);
        shard.replicas.forEach(replica -> configure(replica, "sync-replicas 0"));
        shard.primary.crash();
        shard.writers.awaitWrites();

        RigNode successor = shard.replicas.get(isPrimary(shard.replicas.get(0)) ? 0 : 1);
        assertThat(DurableShardUnderLoad.leadershipOf(successor).leaderState()).isNotNull();

        configure(successor, "sync-replicas 0");
        rig.advance(1000);
        assertThat(shard.replicas)
                .map(replica -> replica.info("sync_replicas_state"))
                .containsOnly("off");
    }
}
