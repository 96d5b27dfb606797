package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.cluster.Clusters.awaitReplicaOf;
import static dev.redshank.e2e.cluster.Clusters.id;
import static dev.redshank.e2e.cluster.Clusters.ok;
import static dev.redshank.e2e.support.Eventually.eventually;
import static dev.redshank.e2e.support.Product.REDSHANK;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Key-by-key moves that are interrupted by changes of role, or finished at one end only. */
class OpenSlotsIT {
    private static final String KEY = "{b}moved";
    private static final int SLOT = 3300;
    private static final Pattern MARK = Pattern.compile("\\[\\d+-[<>]-\\w+]");

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void aMoveStaysOpenThroughFailoversAndBackOnBothSides() {
        List<Server> nodes = Clusters.ours(SERVERS, 2, 4);
        openAndMoveTheKey(nodes.get(0), nodes.get(1));
        Server[] ends = {nodes.get(0), nodes.get(1)};
        for (int next : List.of(2, 3, 0, 1)) {
            failOver(ends[next % 2], nodes.get(next));
            ends[next % 2] = nodes.get(next);
            assertOpen(ends[0], ends[1]);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"REDSHANK", "VALKEY"})
    void replicasThatJoinDuringAMoveGoOnWithIt(Product primaries) {
        List<Server> nodes = Clusters.form(SERVERS, 2, primaries, primaries);
        openAndMoveTheKey(nodes.get(0), nodes.get(1));
        List<Server> heirs =
                nodes.stream().map(node -> LateReplicas.add(SERVERS, node)).toList();
        eventually(() -> assertThat(heirs).allMatch(heir -> marks(heir).size() == 1));
        failOver(nodes.get(0), heirs.get(0));
        failOver(nodes.get(1), heirs.get(1));
        assertOpen(heirs.get(0), heirs.get(1));
    }

    @ParameterizedTest
    @CsvSource({"true, sync_partial_ok", "false, sync_full"})
    void aReplicaThatWasAwayLearnsWhichMovesBeganAndWhichEnded(boolean saves, String kindOfSync) {
        List<Server> nodes = Clusters.ours(SERVERS, 2, 3);
        Server source = nodes.get(0);
        Server replica = nodes.get(2);
        String targetId = id(nodes.get(1));
        ok(source, "CLUSTER", "SETSLOT", 1, "MIGRATING", targetId);
        ok(source, "CLUSTER", "SETSLOT", 9000, "IMPORTING", targetId);
        eventually(() -> assertThat(marks(replica)).hasSize(2));
        if (saves) {
            ok(replica, "SAVE");
        }
        assertThat(replica.terminate()).isZero();
        eventually(() -> assertThat(source.info("connected_slaves")).isEqualTo("0"));

        ok(source, "CLUSTER", "SETSLOT", 1, "STABLE");
        ok(source, "CLUSTER", "SETSLOT", 9000, "STABLE");
        // So many that the snapshot needs several fields for them.
        assertThat(source.connect()
                        .pipeline(IntStream.range(1, 2001)
                                .mapToObj(i -> List.of("CLUSTER", "SETSLOT", 2 * i, "MIGRATING", targetId))))
                .noneMatch(Reply::isError);
        ok(source, "CONFIG", "RESETSTAT");
        replica.start();
        eventually(() -> assertThat(marks(replica)).hasSize(2000).isEqualTo(marks(source)));
        assertThat(source.info(kindOfSync)).isEqualTo("1");
    }

    @ParameterizedTest
    @EnumSource(names = {"REDIS", "VALKEY"})
    void aReplicaLearnsOfAMoveBesideASiblingThatNoticesNothing(Product peer) {
        List<Server> nodes = Clusters.form(SERVERS, 2, REDSHANK, REDSHANK, peer);
        Server source = nodes.get(0);
        Server sibling = nodes.get(2);
        Server heir = LateReplicas.add(SERVERS, source);
        openAndMoveTheKey(source, nodes.get(1));
        awaitReplicaOf(sibling, source);
        assertThat(sibling.info("unexpected_error_replies")).isEqualTo("0");
        failOver(source, heir);
        assertOpen(heir, nodes.get(1));
    }

    @ParameterizedTest
    @CsvSource({"REDSHANK, REDSHANK", "REDIS, REDSHANK", "VALKEY, REDSHANK", "REDSHANK, VALKEY"})
    void theTargetTakesASlotThatOnlyTheSourceWasToldToGiveIt(Product from, Product to) {
        List<Server> nodes = Clusters.form(SERVERS, 3, from, to, REDSHANK);
        Server target = nodes.get(1);
        openAndMoveTheKey(nodes.get(0), target);
        ok(nodes.get(0), "CLUSTER", "SETSLOT", SLOT, "NODE", id(target));
        eventually(() -> assertThat(target.call("GET", KEY)).hasToString("$value"));
        Clusters.awaitAgreement(nodes);
        assertThat(marks(target)).isEmpty();
    }

    private static void openAndMoveTheKey(Server source, Server target) {
        ok(source, "SET", KEY, "value");
        ok(target, "CLUSTER", "SETSLOT", SLOT, "IMPORTING", id(source));
        ok(source, "CLUSTER", "SETSLOT", SLOT, "MIGRATING", id(target));
        ok(source, "MIGRATE", Server.HOST, target.port(), KEY, 0, 60_000);
    }

    private static void failOver(Server primary, Server replica) {
        awaitReplicaOf(replica, primary);
        // A takeover must know the latest epoch to beat it.
        eventually(() -> assertThat(Clusters.info(replica, "cluster_current_epoch"))
                .isEqualTo(Clusters.info(primary, "cluster_current_epoch")));
        ok(replica, "CLUSTER", "FAILOVER", "TAKEOVER");
        awaitReplicaOf(primary, replica);
    }

    private static void assertOpen(Server source, Server target) {
        eventually(() -> {
            assertThat(source.call("GET", KEY)).hasToString("-ASK " + SLOT + " " + target.address());
            assertThat(marks(target)).containsExactly("[" + SLOT + "-<-" + id(source) + "]");
            try (Wire asking = target.connect()) {
                assertThat(asking.run("ASKING") + asking.run("GET " + KEY)).isEqualTo("+OK$value");
            }
        });
    }

    private static List<String> marks(Server node) {
        Reply nodes = node.call("CLUSTER", "NODES");
        return MARK.matcher(nodes.text()).results().map(MatchResult::group).toList();
    }
}
