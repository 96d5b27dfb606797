package dev.redshank.feature.replication;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigCluster;
import dev.redshank.rig.RigNode;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** With sync-replicas-zones 2, a write is acknowledged only when it is in two zones. */
class ZonesTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void aWriteWaitsForTheReplicaInTheOtherZone() {
        List<RigNode> nodes = shardIn("a", "a", "b");
        RigClient writer = nodes.get(0).connect();

        nodes.get(1).freeze(true);
        assertThat(writer.call("SET k 1")).isEqualTo("OK");
        nodes.get(1).freeze(false);

        nodes.get(2).freeze(true);
        assertThat(writer.send("SET k 2").isSilentFor(1000)).isTrue();
        nodes.get(2).freeze(false);
        assertThat(writer.receive()).isEqualTo("OK");
    }

    @Test
    void writesAreRefusedWhileTheOtherZoneIsDown() {
        List<RigNode> nodes = shardIn("a", "a", "b");

        nodes.get(2).crash();
        rig.await("the refusal", () -> "too_few_zones".equals(nodes.get(0).info("sync_replicas_state")));
        assertThat(nodes.get(0).client().error("SET k v"))
                .startsWith("NOREPLICAS")
                .contains("two zones");
    }

    @Test
    void aMemberThatComesBackInThePrimarysZoneNoLongerCountsAsAnotherZone() {
        List<RigNode> nodes = shardIn("a", "a", "b");

        nodes.get(2).restart("--availability-zone", "a");
        rig.await("the replica", () -> "1".equals(nodes.get(2).info("sync_replicas_vouches")));
        assertThat(nodes.get(0).client().error("SET k v")).contains("two zones");

        nodes.get(1).call("CONFIG SET availability-zone c");
        rig.await("a write", () -> "OK".equals(nodes.get(0).call("SET k v")));
    }

    @Test
    void anUnknownZoneIsNotASecondOne() {
        RigNode primary = new RigCluster(rig, 1, 1, "sync-replicas 1", "sync-replicas-zones 2").primary(0);
        primary.call("CONFIG SET availability-zone a");

        rig.advance(1000);
        assertThat(primary.client().error("SET k v")).contains("two zones");
    }

    @Test
    void theOtherZonesCarryOnWhenHalfOfTheMembersAreLostWithOneZone() {
        List<RigNode> nodes = shardIn("a", "a", "b", "c");
        nodes.get(0).call("SET k last");

        nodes.subList(0, 2).forEach(RigNode::crash);
        rig.await(
                "a new primary",
                () -> nodes.subList(2, 4).stream().anyMatch(node -> {
                    node.call("CLUSTER FAILOVER TAKEOVER SAFE");
                    rig.advance(500);
                    return "last".equals(node.call("SET k next GET"));
                }));
    }

    @Test
    void aNewPrimaryThatLacksTheDirectiveKeepsTheZonesUntilTheyAreTurnedOffThere() {
        List<RigNode> nodes = shardIn("a", "a", "b");
        RigNode successor = nodes.get(1);
        successor.client().run("CONFIG SET sync-replicas-zones 1", "CLUSTER FAILOVER");
        rig.await("the failover", () -> "OK".equals(successor.call("SET k 1")));
        rig.advance(1000);
        assertThat(successor.info("sync_replicas_quorums")).contains("/");

        successor.call("CONFIG SET sync-replicas-zones 1");
        rig.await("the change", () -> !successor.info("sync_replicas_quorums").contains("/"));
    }

    @Test
    void badSettingsNameTheirFault() {
        RigClient client = rig.start("availability-zone eu-1a").connect();

        assertThat(client.field("INFO server", "availability_zone")).isEqualTo("eu-1a");
        assertThat(client.error("CONFIG SET availability-zone a/b")).contains("letters, digits");
        assertThat(client.error("CONFIG SET sync-replicas-zones 2")).contains("needs cluster mode");
        assertThatThrownBy(() -> rig.start("sync-replicas-zones 2")).hasMessageContaining("needs cluster mode");
    }

    /** The first node is the primary. */
    private List<RigNode> shardIn(String... zones) {
        List<RigNode> nodes =
                new RigCluster(rig, 1, zones.length - 1, "sync-replicas 1", "sync-replicas-zones 2").nodes();
        for (int i = 0; i < zones.length; i++) {
            nodes.get(i).call("CONFIG SET availability-zone " + zones[i]);
        }
        rig.await(
                "a quorum of all members",
                () -> nodes.getFirst().info("sync_replicas_quorums").matches("\\S+/[a-z]{" + zones.length + "}"));
        rig.await("durable mode", () -> "OK".equals(nodes.getFirst().call("SET k 0")));
        return nodes;
    }
}
