package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.cluster.Clusters.awaitPrimary;
import static dev.redshank.e2e.cluster.Clusters.awaitReplicaOf;
import static dev.redshank.e2e.cluster.Clusters.id;
import static dev.redshank.e2e.cluster.Clusters.ok;
import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Without durable mode: which copy a shard keeps when a primary restarts with less, and which may be elected. */
class RestartsIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private Server primary;
    private Server replica;

    @Test
    void aPrimaryThatStallsAsItStartsStillGivesWay() {
        formShard();
        primary.kill();
        replica.signal("STOP");
        primary.withArguments(Clusters.arguments("--enable-debug-command", "yes", "--cluster-node-timeout", "2000"))
                .start();

        Wire stalled = primary.connect().send("DEBUG", "SLEEP", 2.5).flush();
        assertThat(stalled.read()).hasToString("+OK");
        replica.signal("CONT");

        awaitReplicaOf(primary, replica);
        eventually(() -> assertThat(replica.call("GET", "key")).hasToString("$kept"));
    }

    @Test
    void aReplicaThatAnswersLateTakesOverIfNothingWasWrittenMeanwhile() {
        restartPrimaryWithoutReplica();

        replica.signal("CONT");

        awaitPrimary(replica);
        awaitReplicaOf(primary, replica);
        eventually(() -> assertThat(replica.call("GET", "key")).hasToString("$kept"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void otherwiseItKeepsItsDataUntilAPersonChooses(boolean keep) {
        restartPrimaryWithoutReplica();
        ok(primary, "SET", "key", "written since");

        replica.signal("CONT");

        replica.awaitLog("it has restarted with less", "CLUSTER REPLICATE <primary id> FORCE");
        ok(replica, "CLUSTER", "REPLICATE", id(primary));
        assertThat(replica.info("master_sync_refusal")).isEqualTo("source_behind");
        if (keep) {
            ok(replica, "CLUSTER", "FAILOVER", "FORCE");
            awaitReplicaOf(primary, replica);
        } else {
            ok(replica, "CLUSTER", "REPLICATE", id(primary), "FORCE");
            awaitReplicaOf(replica, primary);
        }
        for (Server node : List.of(primary, replica)) {
            Wire reader = node.connect();
            reader.call("READONLY");
            eventually(() -> assertThat(reader.call("GET", "key")).hasToString(keep ? "$kept" : "$written since"));
        }
    }

    @Test
    void aReplicaCopiesItsNewShardAlthoughItRestartedFromTheOldOnesFile() {
        List<Server> nodes = Clusters.ours(SERVERS, 2, 3);
        replica = nodes.get(2);
        ok(nodes.get(0), "SET", "{b}", "first shard");
        awaitReplicaOf(replica, nodes.get(0));
        ok(replica, "SAVE");
        ok(replica, "CLUSTER", "REPLICATE", id(nodes.get(1)));
        awaitReplicaOf(replica, nodes.get(1));

        replica.kill();
        nodes.get(1).kill();
        replica.start();
        nodes.get(1).start();

        awaitReplicaOf(replica, nodes.get(1));
        assertThat(replica.call("DBSIZE").number()).isZero();
    }

    @Test
    void aReplicasDataAgesWhileItStalls() {
        String[] arguments = Clusters.arguments("--enable-debug-command", "yes");
        List<Server> nodes = Clusters.join(3, SERVERS.start(4, Product.REDSHANK, arguments));
        primary = nodes.get(0);
        replica = nodes.get(3);
        ok(replica, "CONFIG", "SET", "cluster-node-timeout", 1000, "cluster-replica-validity-factor", 1);
        Wire stalled = replica.connect()
                .send("MULTI")
                .send("CLIENT", "KILL", "TYPE", "master")
                .send("DEBUG", "SLEEP", 4)
                .send("EXEC")
                .flush();
        eventually(() -> assertThat(primary.info("connected_slaves")).isEqualTo("0"));

        primary.kill();

        assertThat(stalled.read()).hasToString("+OK");
        replica.awaitLog("its data is too old");
    }

    private void formShard() {
        List<Server> nodes = Clusters.ours(SERVERS, 1, 2);
        primary = nodes.get(0);
        replica = nodes.get(1);
        ok(primary, "SET", "key", "kept");
        awaitReplicaOf(replica, primary);
    }

    private void restartPrimaryWithoutReplica() {
        formShard();
        primary.kill();
        replica.signal("STOP");
        primary.withArguments(Clusters.arguments("--cluster-node-timeout", "500"))
                .start();
        eventually(() -> assertThat(primary.call("GET", "key").text()).isEqualTo(Reply.NIL));
        ok(primary, "CONFIG", "SET", "cluster-node-timeout", Clusters.NODE_TIMEOUT_MS);
    }
}
