package dev.redshank.feature.cluster;

import static dev.redshank.rig.RigCluster.id;
import static dev.redshank.rig.RigCluster.info;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigCluster;
import dev.redshank.rig.RigNode;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClusterCommandsTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void theReportsDescribeEveryShard() {
        RigCluster cluster = new RigCluster(rig, 2, 1, "repl-ping-replica-period 1");
        RigNode primary = cluster.primary(0);
        RigNode replica = cluster.replica(0, 0);
        RigClient client = primary.client();
        rig.await(
                "the replica's offset to be known",
                () -> ((List<?>) client.list("CLUSTER SLOTS").getFirst()).size() == 4);

        assertThat(client.list("CLUSTER SLOTS").getFirst())
                .isEqualTo(List.of(0L, 8191L, slotsEntry(primary), slotsEntry(replica)));
        assertThat(client.list("CLUSTER SHARDS"))
                .map(shard -> RigClient.pairs((List<?>) shard).get("slots"))
                .containsExactlyInAnyOrder(List.of(0L, 8191L), List.of(8192L, 16383L));
        assertThat(client.text("CLUSTER NODES"))
                .hasLineCount(4)
                .contains(id(primary) + " 127.0.0.1:7000@17000 myself,master");
        assertThat(client.list("CLUSTER REPLICAS " + id(primary)))
                .singleElement()
                .asString()
                .startsWith(id(replica));
        assertThat(client.error("CLUSTER REPLICAS " + id(replica))).contains("not a master");
        assertThat(client.list("CLUSTER LINKS")).hasSize(6);
        assertThat(client.call("CLUSTER MYSHARDID")).isEqualTo(replica.call("CLUSTER MYSHARDID"));
        assertThat(client.call("CLUSTER COUNT-FAILURE-REPORTS " + id(replica))).isEqualTo(0L);
        assertThat(info(primary, "cluster_size")).isEqualTo("2");
    }

    @Test
    void clientsAreGivenTheKindOfAddressThatIsConfigured() {
        RigCluster cluster = new RigCluster(rig, 2, 0);
        RigNode asked = cluster.primary(0);
        String get = "GET " + cluster.tagOf(1);
        cluster.primary(1)
                .call(
                        "CONFIG SET cluster-announce-hostname one.example cluster-announce-external outside.example:30001");
        asked.call("CONFIG SET cluster-preferred-endpoint-type hostname");
        rig.await("the name to spread", () -> asked.client().error(get).endsWith(" one.example:7001"));
        asked.call("CONFIG SET cluster-preferred-endpoint-type unknown-endpoint");
        assertThat(asked.client().error(get)).endsWith(" :7001");
        assertThat(asked.client().list("CLUSTER SLOTS").getLast().toString())
                .contains("null, 7001", "ip, 127.0.0.1, hostname, one.example");

        asked.restart("--external-port", "6500");
        rig.await(
                "the external address",
                () -> asked.connect("127.0.0.1", 6500).error(get).endsWith(" outside.example:30001"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            CLUSTER MEET nowhere 7000              | Invalid node address
            CLUSTER MEET 127.0.0.1 x               | Invalid base port
            CLUSTER MEET 127.0.0.1 7000 70000      | Invalid node address
            CLUSTER ADDSLOTS 16384                 | Invalid or out of range slot
            CLUSTER ADDSLOTS 1 1                   | specified multiple times
            CLUSTER ADDSLOTSRANGE 5 1              | greater than end slot
            CLUSTER ADDSLOTSRANGE 1 2 3            | wrong number of arguments
            CLUSTER DELSLOTS 1                     | already unassigned
            CLUSTER SETSLOT 1 SIDEWAYS             | Invalid CLUSTER SETSLOT action
            CLUSTER FORGET nobody                  | Unknown node
            CLUSTER REPLICAS nobody                | Unknown node
            CLUSTER REPLICATE nobody SOON          | wrong number of arguments
            CLUSTER FAILOVER GENTLY                | syntax error
            CLUSTER FAILOVER                       | to a replica
            CLUSTER RESET FIRM                     | syntax error
            CLUSTER COUNTKEYSINSLOT -1             | Invalid slot
            CLUSTER GETKEYSINSLOT 1 -1             | Invalid slot or number of keys
            CLUSTER FLUSHSLOT 1 LATER              | syntax error
            REPLICAOF 127.0.0.1 1                  | not allowed in cluster mode
            FAILOVER                               | not allowed in cluster mode
            SELECT 1                               | not allowed in cluster mode
            GET k                                  | Hash slot not served
            CONFIG SET cluster-announce-hostname ! | may only contain
            CONFIG SET cluster-announce-external x | must be host:port
            CONFIG SET port 0                      | needs tls-cluster
            """)
    void badRequestsNameTheirFault(String command, String fault) {
        assertThat(rig.start("cluster-enabled yes").client().error(command)).contains(fault);
    }

    @Test
    void outsideClusterModeTheCommandsSaySo() {
        RigClient client = rig.start().client();
        assertThat(Stream.of("CLUSTER INFO", "CLUSTER FLUSHSLOT 1", "ASKING").map(client::error))
                .containsOnly("ERR This instance has cluster support disabled");
    }

    @Test
    void aChangeIsAnsweredOnlyOnceItIsInTheNodesFile() {
        RigNode node = rig.start("cluster-enabled yes");
        node.client().run("CLUSTER SET-CONFIG-EPOCH 5");
        node.setDisk(RigNode.DiskState.STALLED);
        RigClient client = node.connect().send("CLUSTER ADDSLOTS 1 2 7");
        assertThat(client.isSilentFor(200)).isTrue();
        node.setDisk(RigNode.DiskState.WORKING);
        assertThat(client.receive()).isEqualTo("OK");

        String id = id(node);
        assertThat(node.restart().client().text("CLUSTER NODES")).startsWith(id).endsWith(" 5 connected 1-2 7\n");
        assertThat(node.call("CLUSTER BUMPEPOCH")).isEqualTo("STILL 5");
        node.client().run("CLUSTER FLUSHSLOTS", "CLUSTER RESET HARD");
        assertThat(id(node.restart())).isNotEqualTo(id);
    }

    @Test
    void aNodeThatCannotWriteItsNodesFileStops() {
        RigNode node = rig.start("cluster-enabled yes");
        node.setDisk(RigNode.DiskState.FULL);
        node.connect().send("CLUSTER SAVECONFIG");
        rig.await("the node to stop", () -> !node.isRunning());
        assertThat(node.exitStatus()).isEqualTo(1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            replicaof 127.0.0.1 1 | replicaof is not allowed in cluster mode
            port 60000            | the port must be from 1 to 55535
            tls-cluster yes       | tls-cluster needs a tls-port
            """)
    void aBadConfigurationStopsTheStart(String directive, String fault) {
        assertThatThrownBy(() -> rig.start("cluster-enabled yes", directive)).hasMessageContaining(fault);
    }

    @Test
    void aDamagedNodesFileStopsTheStart() {
        assertThatThrownBy(rig.create("cluster-enabled yes").write("nodes.conf", "what\n")::start)
                .hasMessageContaining("Corrupt cluster configuration file");
    }

    @Test
    void aReplicaofLineThatAnEarlierReleaseWroteIsIgnored() {
        RigNode node = rig.start("cluster-enabled yes");
        node.call("CLUSTER SAVECONFIG");
        assertThat(node.restart("--replicaof", "127.0.0.1", "1").info("role")).isEqualTo("master");
    }

    @Test
    void flushingASlotDeletesItsKeysOnTheReplicaToo() {
        RigCluster cluster = new RigCluster(rig, 1, 1);
        RigClient client = cluster.primary(0).client().run("SET {a}1 v", "SET {a}2 v", "SET {b} v");
        client.run("CLUSTER FLUSHSLOT " + client.number("CLUSTER KEYSLOT a") + " ASYNC", "WAIT 1 0");
        assertThat(cluster.replica(0, 0).call("KEYS *")).isEqualTo(List.of("{b}"));
    }

    private static List<Object> slotsEntry(RigNode node) {
        return List.of("127.0.0.1", (long) node.port(), id(node), List.of());
    }

    @Test
    void aSafeShutdownLeavesNoSlotWithoutAnOwner() {
        try (Rig own = new Rig()) {
            RigCluster shard = new RigCluster(own, 1, 1, "cluster-handover-on-shutdown no");
            RigNode primary = shard.primary(0);

            assertThat(primary.client().error("SHUTDOWN SAFE")).startsWith("ERR Errors trying to SHUTDOWN");
            primary.client().run("SET k v", "WAIT 1 0");
            own.advance(2000);
            primary.shutDown("SAFE FAILOVER");

            assertThat(shard.replica(0, 0).info("role")).isEqualTo("master");
        }
    }
}
