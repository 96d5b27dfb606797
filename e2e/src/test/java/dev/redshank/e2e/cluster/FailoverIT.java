package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.cluster.Clusters.awaitAgreement;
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
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FailoverIT {
    /** In the first of three shards. */
    private static final String KEY = "{b}key";

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void plannedFailoversLoseNoWrite() {
        List<Server> nodes = Clusters.ours(SERVERS, 2, 3);
        Server first = nodes.get(0);
        Server second = nodes.get(2);
        try (Writer writer = new Writer(nodes)) {
            ok(second, "CLUSTER", "FAILOVER");
            awaitReplicaOf(first, second);
            awaitAgreement(nodes);
            writer.awaitProgress();

            // With two shards no majority is left to elect anyone afterwards, so only the handover can do this.
            assertThat(second.terminate()).isZero();
            awaitPrimary(first);
            writer.verify();
        }
    }

    @Test
    void aKilledPrimaryIsReplacedLongBeforeTheTimeoutAndItsOpenMoveSurvives() {
        List<Server> nodes = Clusters.ours(SERVERS, 3, 4);
        nodes.forEach(node -> ok(node, "CONFIG", "SET", "cluster-node-timeout", 3_600_000));
        Server primary = nodes.get(0);
        Server replica = nodes.get(3);
        long slot = primary.call("CLUSTER", "KEYSLOT", KEY).number();
        ok(primary, "SET", KEY, "kept");
        ok(primary, "CLUSTER", "SETSLOT", slot, "MIGRATING", id(nodes.get(1)));
        awaitReplicaOf(replica, primary);

        primary.kill();
        eventually(() -> assertThat(replica.call("GET", KEY)).hasToString("$kept"));
        assertThat(replica.call("GET", KEY + "2"))
                .hasToString("-ASK " + slot + " " + nodes.get(1).address());

        primary.start();
        awaitReplicaOf(primary, replica);
        assertThat(primary.call("GET", KEY)).hasToString("-MOVED " + slot + " " + replica.address());
    }

    @Test
    void theReplicaOfAKilledTargetGoesOnWithAHalfMovedSlot() {
        List<Server> nodes = Clusters.ours(SERVERS, 3, 4);
        Server target = nodes.get(0);
        Server source = nodes.get(1);
        Server replica = nodes.get(3);
        long slot = source.call("CLUSTER", "KEYSLOT", "{c}").number();
        ok(source, "MSET", "{c}moved", "1", "{c}left", "2");
        ok(target, "CLUSTER", "SETSLOT", slot, "IMPORTING", id(source));
        ok(source, "CLUSTER", "SETSLOT", slot, "MIGRATING", id(target));
        ok(source, "MIGRATE", Server.HOST, target.port(), "{c}moved", 0, 60_000);
        awaitReplicaOf(replica, target);

        target.kill();
        eventually(
                () -> assertThat(source.call("GET", "{c}moved")).hasToString("-ASK " + slot + " " + replica.address()));
        Wire asking = replica.connect();
        eventually(() ->
                assertThat(asking.run("ASKING") + asking.run("GET {c}moved")).isEqualTo("+OK$1"));

        ok(source, "MIGRATE", Server.HOST, replica.port(), "{c}left", 0, 60_000);
        ok(replica, "CLUSTER", "SETSLOT", slot, "NODE", id(replica));
        assertThat(replica.call("MGET", "{c}moved", "{c}left").texts()).containsExactly("1", "2");
    }

    @Test
    void aPrimaryThatRestartsWithOldDataDoesNotWipeItsReplica() {
        List<Server> nodes = Clusters.ours(SERVERS, 1, 2);
        Server primary = nodes.get(0);
        Server replica = nodes.get(1);
        primary.connect().pipeline(IntStream.range(0, 100).mapToObj(i -> List.of("SET", "brief" + i, "x", "PX", 500)));
        // Deleting these after the restart would take the offset past the replica's.
        ok(primary, "SAVE");
        ok(primary, "SET", KEY, "kept");
        awaitReplicaOf(replica, primary);

        primary.kill();
        primary.start();
        awaitPrimary(replica);
        awaitReplicaOf(primary, replica);
        awaitAgreement(nodes);
        assertThat(replica.call("GET", KEY)).hasToString("$kept");
        eventually(() -> assertThat(primary.call("DBSIZE").number()).isOne());
    }

    @Test
    void meetRepairsAClusterWhoseAddressesAllChanged() {
        List<Server> nodes = Clusters.ours(SERVERS, 2, 3);
        ok(nodes.get(0), "SET", KEY, "kept");
        awaitReplicaOf(nodes.get(2), nodes.get(0));
        ok(nodes.get(2), "SAVE");
        nodes.forEach(Server::kill);

        List<Server> moved = nodes.stream()
                .map(node -> SERVERS.create(
                                Product.REDSHANK,
                                Clusters.arguments("--dir", node.directory().toString()))
                        .launch())
                .toList();
        moved.forEach(Server::awaitReady);
        moved.forEach(node -> ok(moved.get(1), "CLUSTER", "MEET", Server.HOST, node.port()));
        awaitAgreement(moved);
        eventually(() -> assertThat(moved.get(2).call("GET", KEY)).hasToString("$kept"));
    }

    @Test
    void aSlotTakenByForceIsEmptiedOnTheOldPrimaryAndItsReplica() {
        List<Server> nodes = Clusters.ours(SERVERS, 2, 3);
        Server loser = nodes.get(0);
        Server taker = nodes.get(1);
        long slot = loser.call("CLUSTER", "KEYSLOT", KEY).number();
        loser.connect().pipeline(IntStream.range(0, 1000).mapToObj(i -> List.of("SET", KEY + i, "x")));
        Wire blocked = loser.connect().send("BLPOP", KEY, 0).flush();
        Wire watcher = loser.connect();
        watcher.call("WATCH", KEY + 1);
        Wire subscriber = nodes.get(2).connect();
        subscriber.call("SSUBSCRIBE", KEY);
        eventually(() -> assertThat(loser.info("blocked_clients")).isEqualTo("1"));
        ok(loser, "CLIENT", "PAUSE", 3_600_000, "WRITE");

        ok(taker, "CLUSTER", "SETSLOT", slot, "IMPORTING", id(loser));
        ok(taker, "CLUSTER", "SETSLOT", slot, "NODE", id(taker));
        awaitAgreement(nodes);
        assertThat(StoredKeys.has(loser, KEY)).isTrue();

        ok(loser, "CLIENT", "UNPAUSE");
        assertThat(blocked.read()).hasToString("-MOVED " + slot + " " + taker.address());
        assertThat(subscriber.read().texts()).containsExactly("sunsubscribe", KEY, "0");
        StoredKeys.awaitGone(loser, KEY);
        StoredKeys.awaitGone(nodes.get(2), KEY);
        watcher.call("MULTI");
        assertThat(watcher.call("EXEC").text()).isEqualTo(Reply.NIL);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aSlotTakenWhileWritesPauseForAHandoverLeavesNoKeyInTheShard(boolean shuttingDown) {
        List<Server> nodes = Clusters.ours(SERVERS, 2, 3);
        Server loser = nodes.get(0);
        Server taker = nodes.get(1);
        Server replica = nodes.get(2);
        long slot = loser.call("CLUSTER", "KEYSLOT", KEY).number();
        ok(loser, "SET", KEY, "taken");
        ok(loser, "SET", "{f}key", "kept");
        ok(taker, "CLUSTER", "SETSLOT", slot, "IMPORTING", id(loser));
        awaitReplicaOf(replica, loser);

        // The taker's vote is needed, so it finds the handover under way and its own command waiting when it wakes.
        String takerId = id(taker);
        Wire taking = taker.connect();
        taking.call("PING");
        taker.signal("STOP");
        taking.send("CLUSTER", "SETSLOT", slot, "NODE", takerId).flush();
        if (shuttingDown) {
            loser.signal("TERM");
        } else {
            ok(replica, "CLUSTER", "FAILOVER");
        }
        loser.awaitLog("Pausing writes");
        taker.signal("CONT");
        assertThat(taking.read()).hasToString("+OK");

        awaitPrimary(replica);
        if (shuttingDown) {
            assertThat(loser.awaitExit()).isZero();
            loser.start();
        }
        awaitAgreement(nodes);
        // The election's epoch may outbid the taker's. Either way the shard holds just the keys of its slots.
        int keys = replica.call("GET", KEY).toString().equals("$taken") ? 2 : 1;
        awaitReplicaOf(loser, replica);
        eventually(() -> assertThat(List.of(replica, loser))
                .allMatch(node -> node.call("DBSIZE").number() == keys && StoredKeys.has(node, KEY) == (keys == 2)));
    }
}
