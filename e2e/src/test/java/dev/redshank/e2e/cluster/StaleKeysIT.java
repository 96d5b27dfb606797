package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.cluster.Clusters.awaitAgreement;
import static dev.redshank.e2e.cluster.Clusters.awaitPrimary;
import static dev.redshank.e2e.cluster.Clusters.awaitReplicaOf;
import static dev.redshank.e2e.cluster.Clusters.id;
import static dev.redshank.e2e.cluster.Clusters.ok;
import static dev.redshank.e2e.support.Eventually.eventually;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The keys that a node still has, or loads again, of a slot that has left its shard. */
class StaleKeysIT {
    private static final String KEY = "{b}old";
    private static final int SLOT = 3300;
    private static final String KEPT = "{f}kept";

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    enum Way {
        ATOMIC,
        KEY_BY_KEY,
        FORCE
    }

    private List<Server> nodes;
    private Server source;
    private Server target;

    @ParameterizedTest
    @EnumSource
    void anOldSnapshotBringsNoneBackEvenWhenTheSlotReturns(Way way) {
        start(2);
        ok(source, "SAVE");
        moveAwayAndDelete(way);
        restart(source);
        assertShowsOnlyItsOwn(source);

        Moves.move(/* source= */ target, /* target= */ source, SLOT, SLOT);
        assertThat(source.call("EXISTS", KEY).number()).isZero();
    }

    @Test
    void aReplicaWithAnOldSnapshotHidesThemAndDeletesThemOnPromotion() {
        start(3);
        Server replica = nodes.get(2);
        ok(replica, "SAVE");
        moveAwayAndDelete(Way.ATOMIC);
        source.kill();
        restart(replica);
        assertShowsOnlyItsOwn(replica);

        ok(replica, "CLUSTER", "FAILOVER", "TAKEOVER");
        StoredKeys.awaitGone(replica, KEY);
        assertShowsOnlyItsOwn(replica);
    }

    @Test
    void aRestartedPrimaryHidesThemWhileItMayNotWrite() {
        start(2);
        ok(source, "SAVE");
        moveAwayAndDelete(Way.FORCE);
        String targetId = id(target);
        target.kill();
        restart(source);
        assertShowsOnlyItsOwn(source);
        assertThat(source.call("CLUSTER", "SETSLOT", SLOT, "IMPORTING", targetId)
                        .toString())
                .startsWith("-TRYAGAIN");

        target.start();
        StoredKeys.awaitGone(source, KEY);
    }

    @Test
    void aReplicaThatCopiedThemBeforeTheyWereDeletedFinishesTheJob() {
        start(2);
        ok(source, "CLIENT", "PAUSE", 120_000, "WRITE");
        takeByForce();
        Server replica = LateReplicas.add(SERVERS, source);
        assertThat(StoredKeys.has(replica, KEY)).isTrue();
        assertShowsOnlyItsOwn(source);
        assertShowsOnlyItsOwn(replica);

        source.kill();
        ok(replica, "CLUSTER", "FAILOVER", "TAKEOVER");
        awaitPrimary(replica);
        StoredKeys.awaitGone(replica, KEY);
    }

    @Test
    void theKeysOfAnOpenImportAreKept() {
        start(2);
        takeByForce();
        ok(target, "SET", KEY, "only copy");
        ok(source, "CLUSTER", "SETSLOT", SLOT, "IMPORTING", id(target));
        ok(target, "MIGRATE", Server.HOST, source.port(), KEY, 0, 60_000);
        ok(source, "SAVE");
        restart(source);
        awaitOkAndImporting();
        ok(source, "CLUSTER", "SETSLOT", SLOT, "NODE", id(source));
        assertThat(source.call("GET", KEY)).hasToString("$only copy");
    }

    @Test
    void theKeysOfAnotherServersFileAreKept() throws IOException {
        start(2);
        takeByForce();
        Server other = SERVERS.redshank();
        ok(other, "SET", KEY, "restored");
        ok(other, "SAVE");
        source.kill();
        Files.copy(StoredKeys.file(other), StoredKeys.file(source), REPLACE_EXISTING);
        source.start();
        awaitOkAndImporting();
        ok(source, "CLUSTER", "SETSLOT", SLOT, "NODE", id(source));
        assertThat(source.call("GET", KEY)).hasToString("$restored");
    }

    private void start(int count) {
        nodes = Clusters.ours(SERVERS, 2, count);
        source = nodes.get(0);
        target = nodes.get(1);
        ok(source, "SET", KEY, "old");
        ok(source, "SET", KEPT, "kept");
        nodes.stream().skip(2).forEach(replica -> awaitReplicaOf(replica, source));
    }

    private void moveAwayAndDelete(Way way) {
        switch (way) {
            case ATOMIC -> Moves.move(source, target, SLOT, SLOT);
            case KEY_BY_KEY -> {
                ok(target, "CLUSTER", "SETSLOT", SLOT, "IMPORTING", id(source));
                ok(source, "CLUSTER", "SETSLOT", SLOT, "MIGRATING", id(target));
                ok(source, "MIGRATE", Server.HOST, target.port(), KEY, 0, 60_000);
                List.of(target, source).forEach(node -> ok(node, "CLUSTER", "SETSLOT", SLOT, "NODE", id(target)));
            }
            case FORCE -> takeByForce();
        }
        awaitAgreement(nodes);
        assertThat(target.call("DEL", KEY).number()).isEqualTo(way == Way.FORCE ? 0 : 1);
        nodes.forEach(node -> ok(node, "CLUSTER", "SAVECONFIG"));
    }

    private void takeByForce() {
        ok(target, "CLUSTER", "SETSLOT", SLOT, "IMPORTING", id(source));
        ok(target, "CLUSTER", "SETSLOT", SLOT, "NODE", id(target));
        awaitAgreement(nodes);
        ok(source, "CLUSTER", "SAVECONFIG");
    }

    private void awaitOkAndImporting() {
        eventually(() -> assertThat(Clusters.info(source, "cluster_state")).isEqualTo("ok"));
        assertThat(source.call("CLUSTER", "NODES").text()).contains("[" + SLOT + "-<-" + id(target) + "]");
    }

    private static void restart(Server node) {
        node.kill();
        node.start();
    }

    private static void assertShowsOnlyItsOwn(Server node) {
        assertThat(node.call("KEYS", "*").texts()).containsExactly(KEPT);
        assertThat(node.call("SCAN", 0, "COUNT", 100).get(1).texts()).containsExactly(KEPT);
        assertThat(node.call("DBSIZE").number()).isOne();
        assertThat(node.call("CLUSTER", "COUNTKEYSINSLOT", SLOT).number()).isZero();
        assertThat(node.call("CLUSTER", "NODES").text()).doesNotContain("-<-");
    }
}
