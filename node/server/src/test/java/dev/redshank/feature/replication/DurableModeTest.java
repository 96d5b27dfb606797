package dev.redshank.feature.replication;

import static dev.redshank.rig.Following.startReplica;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.durability.LeaderState;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigCluster;
import dev.redshank.rig.RigNode;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** With sync-replicas, no reply shows a write that a failover could undo. */
class DurableModeTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void aWriteAndTheReadsThatShowItWaitForTheReplica() {
        RigNode primary = rig.start("sync-replicas 1");
        assertThat(primary.client().error("SET k v")).startsWith("NOREPLICAS");
        RigNode replica = startReplica(rig, primary);
        rig.await("durable mode", () -> "ok".equals(primary.info("sync_replicas_state")));
        RigClient subscriber =
                primary.connect().run("CONFIG SET notify-keyspace-events KA", "SUBSCRIBE __keyspace@0__:k");

        replica.freeze(true);
        RigClient writer = primary.connect().send("SET k v");
        assertThat(writer.isSilentFor(100)).isTrue();
        RigClient reader = primary.connect().send("GET k");
        assertThat(reader.isSilentFor(100)).isTrue();
        assertThat(subscriber.isSilentFor(1)).isTrue();
        assertThat(primary.info("db0")).isNull();

        replica.freeze(false);
        assertThat(writer.receive()).isEqualTo("OK");
        assertThat(reader.receive()).isEqualTo("v");
        assertThat(subscriber.receive()).isEqualTo(List.of("message", "__keyspace@0__:k", "set"));
        assertThat(primary.info("db0")).startsWith("keys=1,");
    }

    @Test
    void aWriteThatIsNotConfirmedInTimeEndsItsConnectionAsUncertain() {
        RigNode primary = rig.start("sync-replicas 1", "sync-replicas-timeout 500");
        RigNode replica = startReplica(rig, primary);
        rig.await("durable mode", () -> "ok".equals(primary.info("sync_replicas_state")));
        primary.call("SET expiring v PX 1500");
        replica.freeze(true);
        RigClient writer = primary.connect();

        assertThat(writer.error("SET k v")).startsWith("UNCERTAIN");
        writer.awaitClosed();
        assertThat(primary.client().error("GET k")).startsWith("NOREPLICAS");
        assertThat(primary.info("sync_replicas_state")).isEqualTo("stalled");
        rig.advance(2000);
        assertThat(primary.info("expired_keys"))
                .as("keys deleted while no deletion can be committed")
                .isEqualTo("0");

        replica.freeze(false);
        rig.await("expiry to go on", () -> "1".equals(primary.info("expired_keys")));
    }

    @Test
    void withEveryWriteSyncedAReplicaCountsOnlyOnceItsDiskHasTheWrite() {
        String[] directives = {"sync-replicas 1", "appendonly yes", "appendfsync always"};
        RigNode primary = rig.start(directives);
        RigNode replica = startReplica(rig, primary, directives);
        rig.await("durable mode", () -> "OK".equals(primary.call("SET k 0")));

        replica.setDisk(RigNode.DiskState.STALLED);
        RigClient writer = primary.connect().send("INCR k");
        assertThat(writer.isSilentFor(1500)).isTrue();
        replica.setDisk(RigNode.DiskState.WORKING);
        assertThat(writer.receive()).isEqualTo(1L);
    }

    @ParameterizedTest
    @EnumSource(names = {"STALLED", "FULL"})
    void withEveryWriteSyncedNoReadShowsAWriteThatThePrimarysDiskLacks(RigNode.DiskState fault) {
        RigCluster cluster = new RigCluster(rig, 1, 1, "sync-replicas 1", "appendonly yes", "appendfsync always");
        RigNode primary = cluster.primary(0);
        rig.await("durable mode", () -> "OK".equals(primary.call("SET k old")));
        List<RigClient> readers = cluster.nodes().stream()
                .map(node -> node.connect().run("READONLY"))
                .toList();

        primary.setDisk(fault);
        primary.connect().send("SET k new");
        rig.advance(50);
        assertThat(readers).allMatch(reader -> reader.send("GET k").isSilentFor(500));
        primary.setDisk(RigNode.DiskState.WORKING);
        assertThat(readers).map(RigClient::receive).containsOnly("new");
    }

    @Test
    void theReplicaThatHasAnAcknowledgedWriteTakesOver() {
        RigCluster cluster = new RigCluster(rig, 3, 2, "sync-replicas 1");
        RigNode primary = cluster.primary(0);
        RigNode behind = cluster.replica(0, 0);
        RigNode ahead = cluster.replica(0, 1);
        String key = cluster.tagOf(0);
        rig.await("durable mode", () -> "OK".equals(primary.call("SET " + key + " 1")));
        rig.partition(primary, behind);
        assertThat(primary.call("INCR " + key)).isEqualTo(2L);
        primary.crash();

        rig.await(
                "a new primary to serve",
                () -> Stream.of(behind, ahead).anyMatch(node -> node.call("GET " + key) instanceof String));
        assertThat(ahead.call("GET " + key)).isEqualTo("2");
        assertThat(ahead.info("sync_replicas_vouches")).isEqualTo("1");
    }

    @Test
    void aReplicasReadWaitsUntilItHearsThatTheWriteIsCommitted() {
        RigCluster cluster = new RigCluster(rig, 1, 2, "sync-replicas 2", "cluster-node-timeout 15000");
        RigNode primary = cluster.primary(0);
        rig.await("durable mode", () -> "OK".equals(primary.call("SET k old")));
        RigClient reader = cluster.replica(0, 0).connect().run("READONLY");
        assertThat(reader.call("GET k")).isEqualTo("old");

        cluster.replica(0, 1).freeze(true);
        primary.connect().send("SET k new");
        rig.advance(50);
        assertThat(reader.send("GET k").isSilentFor(500)).isTrue();
        cluster.replica(0, 1).freeze(false);
        assertThat(reader.receive()).isEqualTo("new");
    }

    @Test
    void aShardThatLosesPowerComesBackWithEveryAcknowledgedWrite() {
        RigCluster cluster = new RigCluster(rig, 1, 2, "sync-replicas 1", "appendonly yes", "appendfsync always");
        rig.await("durable mode", () -> "OK".equals(cluster.primary(0).call("SET k v")));
        cluster.nodes().forEach(RigNode::crash);
        cluster.nodes().forEach(RigNode::start);

        rig.await("a leader", () -> cluster.nodes().stream().anyMatch(node -> "v".equals(node.call("GET k"))));
    }

    @Test
    void aReplicaThatWasTakenForOtherSoftwareIsAskedAgain() {
        RigCluster cluster = new RigCluster(rig, 1, 2, "sync-replicas 1", "sync-replicas-zones 2");
        RigNode primary = cluster.primary(0);
        cluster.nodes().forEach(node -> node.call("CONFIG SET availability-zone zone" + node.port()));
        rig.advance(2000);
        // While zones are on, the primary keeps asking its replicas, and this one's answers are lost.
        rig.faults()
                .drop((from, _, message) ->
                        from.equals(cluster.replica(0, 0)) && message.body() instanceof Body.PaxosMessage);
        rig.await("the mistake", () -> "foreign_replica".equals(primary.info("sync_replicas_state")));
        primary.call("CONFIG SET sync-replicas-zones 1");
        rig.advance(1000);

        rig.heal();
        rig.await("a write", () -> "OK".equals(primary.call("SET k v")));
    }

    @Test
    void aLeaderThatBeginsInsideACommandCommitsNothingBeforeItsFirstRecord() {
        RigCluster cluster = new RigCluster(rig, 1, 1, "sync-replicas 1");
        RigNode old = cluster.primary(0);
        RigNode successor = cluster.replica(0, 0);
        rig.advance(2000);
        // The replica prepares a ballot, gets no vote, and later takes over at once under that ballot.
        rig.faults().drop((_, _, message) -> message.body() == Body.Signal.VOTE);
        successor.client().run("CLUSTER FAILOVER");
        rig.advance(100);
        rig.isolate(old);
        rig.await("the takeover", () -> "OK".equals(successor.call("CLUSTER FAILOVER TAKEOVER SAFE")));

        long recordOffset = Long.parseLong(successor.info("master_repl_offset"));
        LeaderState leader = successor.process().cluster().leadership().leaderState();
        rig.heal();
        rig.await("a write", () -> "OK".equals(successor.call("SET k v")));
        assertThat(leader.committedOffset(_ -> recordOffset - 1)).isEqualTo(LeaderState.NOTHING);
        assertThat(leader.committedOffset(_ -> recordOffset)).isEqualTo(recordOffset);
    }

    @Test
    void turningItOffLetsWritesThroughWithoutAReplica() {
        RigCluster cluster = new RigCluster(rig, 1, 1, "sync-replicas 1");
        RigNode primary = cluster.primary(0);
        rig.await("durable mode", () -> "OK".equals(primary.call("SET k v")));
        primary.call("CONFIG SET sync-replicas 0");
        rig.await(
                "the replica to hear of it",
                () -> "off".equals(cluster.replica(0, 0).info("sync_replicas_state")));
        cluster.replica(0, 0).freeze(true);
        assertThat(primary.call("SET k w")).isEqualTo("OK");
    }
}
