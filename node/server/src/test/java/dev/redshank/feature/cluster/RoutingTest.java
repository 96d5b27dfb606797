package dev.redshank.feature.cluster;

import static dev.redshank.rig.RigCluster.id;
import static dev.redshank.rig.RigCluster.info;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.ErrorLine;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigCluster;
import dev.redshank.rig.RigNode;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class RoutingTest {
    @AutoClose
    private final Rig rig = new Rig();

    private final RigCluster cluster = new RigCluster(rig, 2, 1);
    private final RigNode owner = cluster.primary(0);
    private final RigNode other = cluster.primary(1);
    private final String tag = cluster.tagOf(0);
    private final long slot = owner.client().number("CLUSTER KEYSLOT " + tag);

    @Test
    void aKeyIsServedOnlyByItsOwner() {
        assertThat(owner.call("SET " + tag + " v")).isEqualTo("OK");
        assertThat(other.client().error("GET " + tag)).isEqualTo(redirection("MOVED", owner));
        assertThat(other.client().error("SPUBLISH " + tag + " m")).isEqualTo(redirection("MOVED", owner));
        assertThat(owner.client().error("MGET " + tag + " " + cluster.tagOf(1))).startsWith("CROSSSLOT");
    }

    @Test
    void aReplicaServesReadsOnlyToAClientThatAsks() {
        owner.client().run("SET " + tag + " v", "WAIT 1 0");
        RigClient client = cluster.replica(0, 0).connect();
        assertThat(client.error("GET " + tag)).isEqualTo(redirection("MOVED", owner));
        assertThat(client.run("READONLY").call("GET " + tag)).isEqualTo("v");
        assertThat(client.error("SET " + tag + " w")).isEqualTo(redirection("MOVED", owner));
        assertThat(client.run("READWRITE").error("GET " + tag)).isEqualTo(redirection("MOVED", owner));
    }

    @Test
    void aSlotMovesKeyByKeyWithAskRedirections() {
        owner.client().run("MSET " + tag + "a 1 " + tag + "b 2");
        openSlot();
        migrate(tag + "a");

        assertThat(owner.client().error("GET " + tag + "a")).isEqualTo(redirection("ASK", other));
        assertThat(owner.call("GET " + tag + "b")).isEqualTo("2");
        assertThat(owner.client().error("MGET " + tag + "a " + tag + "b")).startsWith("TRYAGAIN");
        assertThat(other.client().run("ASKING").call("GET " + tag + "a")).isEqualTo("1");
        assertThat(other.client().error("GET " + tag + "a")).isEqualTo(redirection("MOVED", owner));
        assertThat(other.client().run("ASKING").error("MGET " + tag + "a " + tag + "b"))
                .startsWith("TRYAGAIN");
        assertThat(owner.call("CLUSTER GETKEYSINSLOT " + slot + " 10")).isEqualTo(List.of(tag + "b"));

        migrate(tag + "b");
        closeSlot();
        assertThat(owner.client().error("GET " + tag + "b")).isEqualTo(redirection("MOVED", other));
        assertThat(other.call("CLUSTER COUNTKEYSINSLOT " + slot)).isEqualTo(2L);
    }

    @Test
    void aPromotedReplicaKnowsThatTheSlotIsOpen() {
        owner.client().run("SET " + tag + " v");
        openSlot();
        migrate(tag);
        owner.client().run("WAIT 1 0");
        RigNode replica = cluster.replica(0, 0);
        replica.call("CLUSTER FAILOVER");
        rig.await("the promotion", () -> "master".equals(replica.info("role")));
        assertThat(replica.client().error("GET " + tag)).isEqualTo(redirection("ASK", other));
    }

    @Test
    void waitersAndSubscribersAreSentAfterTheirSlot() {
        RigClient blocked = owner.connect().send("BLPOP " + tag + " 0");
        RigClient subscriber = owner.connect().run("SSUBSCRIBE " + tag);
        openSlot();
        closeSlot();
        assertThat(blocked.receive()).isEqualTo(new ErrorLine(redirection("MOVED", other)));
        assertThat(subscriber.receive()).isEqualTo(List.of("sunsubscribe", tag, 0L));
    }

    @Test
    void aTransactionIsRedirectedAsAWhole() {
        RigClient client = owner.connect().run("MULTI", "SET " + tag + " v");
        openSlot();
        closeSlot();
        assertThat(client.error("EXEC")).isEqualTo(redirection("MOVED", other));
        assertThat(client.error("EXEC")).contains("without MULTI");
    }

    @Test
    void aScriptMayTouchOnlyThisNodesKeys() {
        assertThat(owner.client().error("EVAL \"return redis.call('get', ARGV[1])\" 0 " + cluster.tagOf(1)))
                .contains("non local key");
        assertThat(owner.client().error("EVAL \"#!lua flags=no-cluster\\nreturn 1\" 0"))
                .contains("no-cluster");
    }

    @Test
    void aMessageReachesTheWholeClusterOrOnlyItsShard() {
        RigClient anywhere = other.connect().run("SUBSCRIBE news");
        RigClient inShard = cluster.replica(0, 0).connect().run("SSUBSCRIBE " + tag);
        owner.client().run("PUBLISH news one", "SPUBLISH " + tag + " two");
        assertThat(anywhere.receive()).isEqualTo(List.of("message", "news", "one"));
        assertThat(inShard.receive()).isEqualTo(List.of("smessage", tag, "two"));
    }

    @Test
    void aClusterWithAnUnservedSlotRefusesKeysUnlessReadsAreAllowed() {
        owner.client().run("SET " + tag + " v", "CLUSTER DELSLOTS 0");
        rig.await("the cluster to be down", () -> "fail".equals(info(owner, "cluster_state")));
        assertThat(owner.client().error("GET " + tag)).isEqualTo("CLUSTERDOWN The cluster is down");

        owner.call("CONFIG SET cluster-allow-reads-when-down yes");
        assertThat(owner.call("GET " + tag)).isEqualTo("v");
        assertThat(owner.client().error("SET " + tag + " w")).contains("only accepts read commands");
    }

    @Test
    void keysOfSeveralSlotsAreAllowedOnlyWhileOneShardHasThemAll() {
        owner.call("CONFIG SET cluster-allow-cross-slot yes");
        assertThat(owner.client().error("MSET " + tag + " 1 {b} 2")).startsWith("CROSSSLOT");
        RigNode single = new RigCluster(rig, 1, 0, "cluster-allow-cross-slot yes").primary(0);
        assertThat(single.call("MSET a 1 b 2")).isEqualTo("OK");
    }

    private void openSlot() {
        other.client().run("CLUSTER SETSLOT " + slot + " IMPORTING " + id(owner));
        owner.client().run("CLUSTER SETSLOT " + slot + " MIGRATING " + id(other));
    }

    private void migrate(String key) {
        owner.client().run("MIGRATE 127.0.0.1 " + other.port() + " " + key + " 0 1000");
    }

    private void closeSlot() {
        Stream.of(other, owner).forEach(node -> node.client().run("CLUSTER SETSLOT " + slot + " NODE " + id(other)));
    }

    private String redirection(String code, RigNode to) {
        return code + " " + slot + " 127.0.0.1:" + to.port();
    }

    @Test
    void sortFollowsOnlyThePatternsThatKeepToItsSlot() {
        owner.client().run("RPUSH " + tag + " a b", "MSET " + tag + "a 2 " + tag + "b 1");

        assertThat(owner.client().list("SORT " + tag + " BY " + tag + "* GET #"))
                .containsExactly("b", "a");
        assertThat(owner.client().error("SORT " + tag + " BY *" + tag)).contains("different slots");
        assertThat(owner.client().error("SORT " + tag + " GET " + cluster.tagOf(1) + "*"))
                .contains("different slots");
    }

    @Test
    void aSlotCannotBeOpenedTowardsTheNodeItself() {
        assertThat(owner.client().error("CLUSTER SETSLOT " + slot + " MIGRATING " + id(owner)))
                .contains("myself");
        assertThat(other.client().error("CLUSTER SETSLOT " + slot + " IMPORTING " + id(other)))
                .contains("myself");
    }
}
