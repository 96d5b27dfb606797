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

    private Server first;
    private Server second;

    @Test
    void aPrimaryThatStallsAsItStartsStillGivesWay() {
        formShard();
        first.kill();
        second.signal("STOP");
        first.withArguments(Clusters.arguments("--enable-debug-command", "yes", "--cluster-node-timeout", "2000"))
                .start();

        Wire stalled = first.connect().send("DEBUG", "SLEEP", 2.5).flush();
        assertThat(stalled.read()).hasToString("+OK");
        second.signal("CONT");

        awaitReplicaOf(first, second);
        eventually(() -> assertThat(second.call("GET", "key")).hasToString("$kept"));
    }

    @Test
    void aReplicaThatAnswersLateTakesOverIfNothingWasWrittenMeanwhile() {
        restartPrimaryWithoutReplica();

        second.signal("CONT");

        awaitPrimary(second);
        awaitReplicaOf(first, second);
        eventually(() -> assertThat(second.call("GET", "key")).hasToString("$kept"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void otherwiseItKeepsItsDataUntilAPersonChooses(boolean keep) {
        restartPrimaryWithoutReplica();
        ok(first, "SET", "key", "written since");

        second.signal("CONT");

        second.awaitLog("it has restarted with less", "CLUSTER REPLICATE <primary id> FORCE");
        ok(second, "CLUSTER", "REPLICATE", id(first));
        assertThat(second.info("master_sync_refusal")).isEqualTo("source_behind");
        if (keep) {
            ok(second, "CLUSTER", "FAILOVER", "FORCE");
            awaitReplicaOf(first, second);
        } else {
            ok(second, "CLUSTER", "REPLICATE", id(first), "FORCE");
            awaitReplicaOf(second, first);
        }
        for (Server node : List.of(first, second)) {
            Wire reader = node.connect();
            reader.call("READONLY");
            eventually(() -> assertThat(reader.call("GET", "key")).hasToString(keep ? "$kept" : "$written since"));
        }
    }

    @Test
    void aReplicaCopiesItsNewShardAlthoughItRestartedFromTheOldOnesFile() {
        List<Server> nodes = Clusters.ours(SERVERS, 2, 3);
        second = nodes.get(2);
        ok(nodes.get(0), "SET", "{b}", "first shard");
        awaitReplicaOf(second, nodes.get(0));
        ok(second, "SAVE");
        ok(second, "CLUSTER", "REPLICATE", id(nodes.get(1)));
        awaitReplicaOf(second, nodes.get(1));

        second.kill();
        nodes.get(1).kill();
        second.start();
        nodes.get(1).start();

        awaitReplicaOf(second, nodes.get(1));
        assertThat(second.call("DBSIZE").number()).isZero();
    }

    @Test
    void keysWithoutAnOffsetAreKeptFromAPrimaryThatBeganEmpty() {
        List<Server> nodes = Clusters.join(
                1,
                List.of(
                        SERVERS.start(Product.REDSHANK_0_2_3, Clusters.arguments()),
                        SERVERS.start(Product.REDSHANK_0_2_3, Clusters.arguments("--appendonly", "yes"))));
        first = nodes.get(0);
        second = nodes.get(1);
        eventually(() -> assertThat(second.info("aof_rewrite_in_progress")).isEqualTo("0"));
        Wire writer = first.connect();
        assertThat(writer.run("SET key kept") + writer.run("WAITAOF 0 1 0")).endsWith(":1]");
        nodes.forEach(Server::kill);

        first.withProduct(Product.REDSHANK)
                .withArguments(Clusters.arguments("--cluster-node-timeout", "500"))
                .start();
        eventually(() -> ok(first, "SET", "other", "written since"));
        second.withProduct(Product.REDSHANK).start();

        second.awaitLog("refusing its data");
        assertThat(second.call("KEYS", "*").texts()).containsExactly("key");
    }

    @Test
    void aReplicasDataAgesWhileItStalls() {
        String[] arguments = Clusters.arguments("--enable-debug-command", "yes");
        List<Server> nodes = Clusters.join(3, SERVERS.start(4, Product.REDSHANK, arguments));
        first = nodes.get(0);
        second = nodes.get(3);
        ok(second, "CONFIG", "SET", "cluster-node-timeout", 1000, "cluster-replica-validity-factor", 1);
        Wire stalled = second.connect()
                .send("MULTI")
                .send("CLIENT", "KILL", "TYPE", "master")
                .send("DEBUG", "SLEEP", 4)
                .send("EXEC")
                .flush();
        eventually(() -> assertThat(first.info("connected_slaves")).isEqualTo("0"));

        first.kill();

        assertThat(stalled.read()).hasToString("+OK");
        second.awaitLog("its data is too old");
    }

    private void formShard() {
        List<Server> nodes = Clusters.ours(SERVERS, 1, 2);
        first = nodes.get(0);
        second = nodes.get(1);
        ok(first, "SET", "key", "kept");
        awaitReplicaOf(second, first);
    }

    private void restartPrimaryWithoutReplica() {
        formShard();
        first.kill();
        second.signal("STOP");
        first.withArguments(Clusters.arguments("--cluster-node-timeout", "500")).start();
        eventually(() -> assertThat(first.call("GET", "key").text()).isEqualTo(Reply.NIL));
        ok(first, "CONFIG", "SET", "cluster-node-timeout", Clusters.NODE_TIMEOUT_MS);
    }
}
