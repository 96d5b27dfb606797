package dev.redshank.feature.replication;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.ErrorLine;
import dev.redshank.rig.NetworkFaults;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigCluster;
import dev.redshank.rig.RigNode;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** In durable mode a read on a primary shows the latest write, and waits only for the writes that it shows. */
class DurableReadsTest {
    @AutoClose
    private final Rig rig = new Rig();

    private RigNode primary;
    private List<RigNode> replicas;

    @ParameterizedTest
    @CsvSource({"yes, GET k", "no, GET k", "yes, SET k other NX", "yes, DBSIZE", "yes, EVAL_RO return(1) 1 k"})
    void aPrimaryThatHasBeenReplacedAnswersNoRead(String lease, String read) {
        start(2, "sync-replicas-read-lease " + lease, "cluster-node-timeout 15000");
        RigNode successor = replicas.getFirst();
        // Only the successor suspects the primary, so the primary has no reason to stop serving.
        successor.call("CONFIG SET cluster-node-timeout 100");
        rig.block(primary, NetworkFaults.Traffic.BUS);
        RigClient reader = primary.connect();
        rig.await("the suspicion", () -> {
            assertThat(reader.call("GET k")).isEqualTo("old");
            return successor.client().text("CLUSTER NODES").contains("fail");
        });
        rig.advance(1);
        rig.partition(primary, replicas.toArray(RigNode[]::new));
        successor.client().run("CLUSTER FAILOVER TAKEOVER SAFE");
        rig.await(
                "a leader",
                () -> successor
                        .client()
                        .text("INFO replication")
                        .matches("(?s).*role:master.*sync_replicas_state:(?!not_leading).*"));

        assertThat(reader.error(read)).startsWith("UNCERTAIN");
        assertThat(successor.call("SET k new")).isEqualTo("OK");
        assertThat(primary.client().error(read)).startsWith("NOREPLICAS");
        assertThat(primary.connect().run("READONLY").call("GET k")).isEqualTo("old");
    }

    @Test
    void withinTheLeaseAReadNeedsNoReplica() {
        start(2);
        assertThat(primary.call("GET k")).isEqualTo("old");
        replicas.forEach(replica -> replica.freeze(true));

        assertThat(primary.call("GET k")).isEqualTo("old");
        rig.advance(100);
        RigClient reader = primary.connect().send("GET k");
        assertThat(reader.isSilentFor(1000)).isTrue();
        replicas.getFirst().freeze(false);
        assertThat(reader.receive()).isEqualTo("old");
    }

    @Test
    void withoutTheLeaseEveryReadWaitsForAReplica() {
        start(2, "sync-replicas-read-lease no");
        assertThat(primary.call("GET k")).isEqualTo("old");
        replicas.forEach(replica -> replica.freeze(true));

        assertThat(primary.connect().send("GET k").isSilentFor(1000)).isTrue();
    }

    @Test
    void readsGoOnWithoutReplicasIfNobodyCanWriteWithoutThisPrimaryOrStaleReadsAreAllowed() {
        start(1);
        replicas.forEach(RigNode::crash);
        rig.advance(10_000);
        assertThat(primary.call("GET k")).isEqualTo("old");

        start(2, "cluster-allow-reads-when-down yes");
        replicas.forEach(RigNode::crash);
        rig.advance(10_000);
        assertThat(primary.call("GET k")).isEqualTo("old");
    }

    @Test
    void readsGoOnWhileAClientPausesWrites() {
        start(2);
        primary.call("CLIENT PAUSE 60000 WRITE");
        rig.advance(1000);

        assertThat(primary.call("GET k")).isEqualTo("old");
    }

    @ParameterizedTest
    @ValueSource(strings = {"yes", "no"})
    void readsDoNotDelayAManualFailover(String lease) {
        start(2, "sync-replicas-read-lease " + lease);

        RigClient reader = primary.connect();
        long startMs = rig.unixMs();

        replicas.getFirst().connect().send("CLUSTER FAILOVER");
        while ("old".equals(reader.call("GET k"))) {
            assertThat(rig.unixMs() - startMs).isLessThan(100);
        }
        assertThat(reader.error("GET k")).startsWith("MOVED");
        assertThat(replicas.getFirst().call("SET k new")).isEqualTo("OK");
        assertThat(rig.unixMs() - startMs).isLessThan(100);
    }

    @ParameterizedTest
    @ValueSource(strings = {"appendonly no", "appendonly yes\nappendfsync always"})
    void aReplyThatShowsNoUnconfirmedWriteIsNotHeld(String persistence) {
        start(1, persistence);
        replicas.getFirst().freeze(true);
        if (persistence.contains("always")) {
            primary.setDisk(RigNode.DiskState.STALLED);
        }
        primary.connect().send("SET {k}other v");
        rig.advance(10);

        RigClient reader = primary.connect();
        long startMs = rig.unixMs();
        assertThat(reader.call("GET k")).isEqualTo("old");
        assertThat(reader.run("WATCH k", "MULTI", "GET k").call("EXEC")).isEqualTo(List.of("old"));
        assertThat(reader.call("EVAL \"return redis.call('get', 'k')\" 1 k")).isEqualTo("old");
        assertThat(rig.unixMs() - startMs).isLessThan(100);

        rig.await("the stall", () -> "stalled".equals(primary.info("sync_replicas_state")));
        assertThat(reader.call("GET k")).isEqualTo("old");
        assertThat(reader.error("GET {k}other")).startsWith("NOREPLICAS");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "SET {k}a v | MGET k {k}a",
                "DEL k | EXISTS k",
                "RENAME k {k}a | GET k",
                "SET {k}a v | KEYS *",
                "SET {k}a v | CLUSTERSCAN 0-{k}-0",
                "FLUSHALL | GET k",
                "SET {k}a v | SORT_RO {k}list",
                "SORT {k}list STORE {k}a | LLEN {k}a",
                "XREADGROUP GROUP g c STREAMS {k}stream > | XPENDING {k}stream g",
                "XGROUP DESTROY {k}stream g | XINFO GROUPS {k}stream",
                "EVAL \"redis.call('set', '{k}a', 1)\" 1 k | GET {k}a",
                "SET {k}a v | EVAL \"return redis.call('get', '{k}a')\" 1 k",
                "FUNCTION LOAD \"#!lua name=l\\nredis.register_function('f', function() return 1 end)\" | FCALL f 1 k"
            })
    void aReplyThatShowsAnUnconfirmedWriteIsHeld(String write, String read) {
        start(1);
        primary.client().run("RPUSH {k}list 1", "XADD {k}stream * a b", "XGROUP CREATE {k}stream g 0");
        replicas.getFirst().freeze(true);
        primary.connect().send(write);
        rig.advance(10);

        RigClient reader = primary.connect().send(read);
        assertThat(reader.isSilentFor(1000)).isTrue();
        replicas.getFirst().freeze(false);
        assertThat(reader.receive() instanceof ErrorLine)
                .as("whether the read failed")
                .isFalse();
    }

    @Test
    void aReadWaitsForItsOwnKeysExpiryAndAnAbortedTransactionForTheWriteThatAbortedIt() {
        start(1);
        primary.client().run("DEBUG SET-ACTIVE-EXPIRE 0", "SET {k}a v PX 50");
        RigClient watcher = primary.connect().run("WATCH k", "MULTI");
        replicas.getFirst().freeze(true);
        rig.advance(100);

        assertThat(primary.connect().send("GET {k}a").isSilentFor(500)).isTrue();
        primary.connect().send("SET k new");
        rig.advance(10);
        assertThat(watcher.send("EXEC").isSilentFor(500)).isTrue();
    }

    @Test
    void aReplicaHoldsOnlyTheReadsOfAnUnconfirmedKey() {
        start(2, "sync-replicas 2");
        rig.advance(10);
        replicas.getLast().freeze(true);
        primary.connect().send("SET {k}other v");
        rig.advance(10);

        RigClient reader = replicas.getFirst().connect().run("READONLY");
        assertThat(reader.send("GET k").isSilentFor(10)).isFalse();
        assertThat(reader.receive()).isEqualTo("old");
        assertThat(reader.send("GET {k}other").isSilentFor(500)).isTrue();
    }

    @Test
    void aRestartedReplicaShowsNothingUntilItHearsWhatIsCommitted() {
        start(2, "sync-replicas 2", "appendonly yes", "appendfsync always");
        RigNode replica = replicas.getFirst();
        replicas.getLast().freeze(true);
        primary.connect().send("SET k new");
        rig.advance(10);

        primary.freeze(true);
        replica.restart();
        assertThat(replica.connect().run("READONLY").send("GET k").isSilentFor(1000))
                .isTrue();
    }

    @Test
    void aReplicaThatHasAbandonedItsDataStillShowsNoUncommittedWrite() {
        start(2, "sync-replicas 2", "cluster-node-timeout 15000");
        RigNode replica = replicas.getFirst();
        replicas.getLast().freeze(true);
        primary.connect().send("SET k uncommitted");
        rig.advance(50);
        rig.isolate(replica);

        replica.client().run("CLUSTER REPLICATE " + RigCluster.id(primary) + " FORCE");

        assertThat(replica.connect().run("READONLY").send("GET k").isSilentFor(500))
                .isTrue();
    }

    private void start(int replicaCount, String... directives) {
        RigCluster cluster = new RigCluster(rig, 1, replicaCount, "sync-replicas 1", String.join("\n", directives));
        primary = cluster.primary(0);
        replicas = cluster.nodes().subList(1, 1 + replicaCount);
        rig.await(
                "a quorum of all members",
                () -> cluster.nodes().stream()
                        .map(node -> node.info("sync_replicas_quorums"))
                        .allMatch(quorums ->
                                quorums != null && quorums.matches("\\d(,\\w+){" + (1 + replicaCount) + "}")));
        // A member that has just promised a ballot waits before it proposes one.
        rig.advance(2000);
        rig.await("durable mode", () -> "OK".equals(primary.call("SET k old")));
    }
}
