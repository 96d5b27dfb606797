package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.cluster.Clusters.awaitAgreement;
import static dev.redshank.e2e.cluster.Clusters.awaitPrimary;
import static dev.redshank.e2e.cluster.Clusters.awaitReplicaOf;
import static dev.redshank.e2e.cluster.Clusters.id;
import static dev.redshank.e2e.cluster.Clusters.ok;
import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Contents;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Rolls a cluster of 0.2.3 forward to this build, under writes. The first shard has three members, and its primary is
 * killed twice. The others have two, so in durable mode each write there needs both versions while the shard is mixed.
 */
@Tag("slow")
class RollingUpgradeIT {
    private static final int SHARDS = 3;

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private final List<Server> primaries = new ArrayList<>();
    private List<Server> nodes;
    private boolean durable;

    @ParameterizedTest(name = "sync-replicas {0}")
    @ValueSource(ints = {0, 1})
    void writesGoOnAndNoneIsLost(int syncReplicas) {
        durable = syncReplicas > 0;
        String[] arguments = Clusters.arguments(
                "--sync-replicas", "" + syncReplicas, "--appendonly", "yes", "--cluster-allow-replica-migration", "no");
        nodes = Clusters.join(SHARDS, SERVERS.start(2 * SHARDS + 1, Product.REDSHANK_0_2_3, arguments));
        primaries.addAll(nodes.subList(0, SHARDS));

        Appenders clients = new Appenders(nodes);
        try (clients) {
            awaitWrites("all on 0.2.3");
            roll();
        }

        assertThat(nodes).allMatch(node -> node.product() == Product.REDSHANK);
        Appenders.Verdict verdict = clients.judge(lists());
        assertThat(verdict.acknowledged()).isPositive();
        assertThat(verdict.lost()).as("lost").isEmpty();
        assertThat(verdict.invented()).as("invented").isEmpty();
        assertThat(verdict.doubled()).as("doubled").isEmpty();
        for (Server node : nodes) {
            Server primary = primaryOf(node);
            eventually(() -> Contents.assertEqual(Moves.contents(node), Moves.contents(primary), "data of " + node));
        }
    }

    private void roll() {
        Server first = nodes.get(0);
        Server second = nodes.get(SHARDS);
        Server third = nodes.get(2 * SHARDS);

        // Old primaries get new replicas, and one of those takes over.
        nodes.subList(SHARDS, 2 * SHARDS).forEach(this::upgrade);
        handOverTo(nodes.get(SHARDS + 1));
        moveASlotAndBack(primaries.get(1), primaries.get(2));

        // A new node is elected with an old one's consent, and then the reverse.
        crash(first, second, third);
        upgrade(first);
        crash(second, third, first);

        handOverTo(second);
        handOverTo(nodes.get(SHARDS + 2));
        List.of(third, nodes.get(1), nodes.get(2)).forEach(this::upgrade);
    }

    private void upgrade(Server replica) {
        String id = id(replica);
        assertThat(replica.terminate()).as(replica.log()).isZero();
        assertThat(replica.log()).doesNotContain("Internal error");
        replica.withProduct(Product.REDSHANK).start();
        assertThat(id(replica)).isEqualTo(id);
        awaitWrites("after the upgrade of " + replica);
    }

    private void handOverTo(Server replica) {
        ok(replica, "CLUSTER", "FAILOVER");
        awaitPromotion(replica);
        awaitWrites("after the failover to " + replica);
    }

    private void moveASlotAndBack(Server source, Server target) {
        String key = Appenders.KEYS.stream()
                .filter(name -> !source.call("LLEN", name).isError())
                .findFirst()
                .orElseThrow();
        int slot = Moves.slotOf(source, key);
        Moves.move(source, target, slot, slot);
        awaitWrites("after a move to " + target);
        Moves.move(target, source, slot, slot);
        awaitWrites("after a move to " + source);
    }

    /** Kills the primary while the other replica lags, and starts it again once the successor has taken writes. */
    private void crash(Server primary, Server successor, Server other) {
        Moves.stall(other);
        awaitGrowth("while only " + successor + " follows " + primary);
        if (!durable) {
            // The default mode may lose the writes that are on their way, and may elect the replica that lags.
            ok(other, "CONFIG", "SET", "cluster-replica-no-failover", "yes");
            ok(primary, "CLIENT", "PAUSE", 120_000, "WRITE");
            awaitReplicaOf(successor, primary);
        }
        primary.kill();

        awaitPromotion(successor);
        Moves.release(other);
        ok(other, "CONFIG", "SET", "cluster-replica-no-failover", "no");
        awaitGrowth("while only " + other + " follows " + successor);

        primary.start();
        awaitWrites("after the return of " + primary);
    }

    private void awaitPromotion(Server node) {
        awaitPrimary(node);
        primaries.set(nodes.indexOf(node) % SHARDS, node);
    }

    private Server primaryOf(Server node) {
        return primaries.get(nodes.indexOf(node) % SHARDS);
    }

    /** Waits until every replica follows its primary, and every shard has taken writes since. */
    private void awaitWrites(String stage) {
        nodes.stream().filter(node -> !primaries.contains(node)).forEach(node -> awaitReplicaOf(node, primaryOf(node)));
        awaitAgreement(nodes);
        for (Server node : nodes) {
            eventually(() -> assertThat(node.call("INFO", "replication").text())
                    .as("%s, %s", node, stage)
                    .doesNotContain("sync_replicas_vouches:0"));
        }
        awaitGrowth(stage);
        for (Server primary : primaries) {
            eventually(() -> assertThat(primary.info("sync_replicas_state"))
                    .as("%s, %s", primary, stage)
                    .isEqualTo(durable ? "ok" : "off"));
        }
    }

    /** In durable mode a read shows only committed writes, so a longer list means that writes are being confirmed. */
    private void awaitGrowth(String stage) {
        Map<String, Long> before = Appenders.KEYS.stream()
                .collect(Collectors.toMap(
                        key -> key, key -> ask(stage, "LLEN", key).number()));
        before.forEach((key, length) ->
                eventually(() -> assertThat(ask(stage, "LLEN", key).number())
                        .as("the length of %s, %s", key, stage)
                        .isGreaterThan(length)));
    }

    private Map<String, List<Long>> lists() {
        return Appenders.KEYS.stream()
                .collect(Collectors.toMap(
                        key -> key,
                        key -> ask("at the end", "LRANGE", key, 0, -1).texts().stream()
                                .map(Long::valueOf)
                                .toList()));
    }

    /** The reply of the primary that serves the key. */
    private Reply ask(String stage, Object... command) {
        List<Reply> replies = new ArrayList<>();
        eventually(() -> {
            replies.clear();
            primaries.forEach(primary -> replies.add(primary.call(command)));
            assertThat(replies).as("%s, %s", List.of(command), stage).anyMatch(reply -> !reply.isError());
        });
        return replies.stream().filter(reply -> !reply.isError()).findFirst().orElseThrow();
    }
}
