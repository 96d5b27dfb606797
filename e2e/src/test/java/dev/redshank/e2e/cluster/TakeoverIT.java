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
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Replaces a live cluster of Redis 8 or Valkey node by node, under writes, by the steps in docs/takeover.md. */
@Tag("slow")
class TakeoverIT {
    private static final int SHARDS = 3;

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @ParameterizedTest
    @EnumSource(names = {"REDIS_8", "VALKEY"})
    void noWriteIsLost(Product product) {
        List<Server> old = Clusters.form(SERVERS, SHARDS, product, product, product);
        List<Server> ours = SERVERS.start(SHARDS, Product.REDSHANK, Clusters.arguments());
        List<Server> all = Stream.concat(old.stream(), ours.stream()).toList();
        old.forEach(node -> fill(node, product));
        Map<String, String> before = withoutLists(old);
        Appenders clients = new Appenders(all);
        try (clients) {
            ours.forEach(node ->
                    ok(node, "CLUSTER", "MEET", Server.HOST, old.getFirst().port()));
            awaitAgreement(all);
            for (int i = 0; i < 2; i++) {
                ok(ours.get(i), "CLUSTER", "REPLICATE", id(old.get(i)));
                awaitReplicaOf(ours.get(i), old.get(i));
            }
            awaitWrites(clients);

            // The old primaries still move slots between themselves in their own way, and the new replicas follow.
            moveAtomically(old.get(0), old.get(1), 0, 2000);
            awaitAgreement(all);
            for (int i = 0; i < 2; i++) {
                awaitWrites(clients);
                ok(ours.get(i), "CLUSTER", "FAILOVER");
                awaitPrimary(ours.get(i));
                awaitReplicaOf(old.get(i), ours.get(i));
                awaitAgreement(all);
            }

            // The last shard hands its slots over instead.
            takeSlots(old.get(2), ours.get(2), all);
            awaitWrites(clients);
            old.forEach(Server::kill);
            awaitWrites(clients);
        }

        Appenders.Verdict verdict = clients.judge(Appenders.KEYS.stream()
                .collect(Collectors.toMap(
                        key -> key,
                        key -> ours.stream()
                                .map(node -> node.call("LRANGE", key, 0, -1))
                                .filter(reply -> !reply.isError())
                                .flatMap(reply -> reply.texts().stream())
                                .map(Long::valueOf)
                                .toList())));
        assertThat(verdict.lost()).as("lost").isEmpty();
        assertThat(verdict.invented()).as("invented").isEmpty();
        assertThat(verdict.doubled()).as("doubled").isEmpty();
        Contents.assertEqual(withoutLists(ours), before, "the data from before the takeover");
        ours.forEach(node -> assertThat(node.info("unexpected_error_replies")).isEqualTo("0"));
    }

    @Test
    void redisIsToldWhyItCannotImportSlotsAtomically() {
        List<Server> nodes = Clusters.form(SERVERS, 2, Product.REDSHANK, Product.REDIS_8);

        assertThat(nodes.get(0)
                        .call("CLUSTER", "MIGRATION", "IMPORT", 9000, 9001)
                        .text())
                .contains("key by key");
        assertThat(nodes.get(1).call("CLUSTER", "MIGRATION", "IMPORT", 0, 1).isError())
                .isFalse();
        eventually(() -> assertThat(nodes.get(1)
                        .call("CLUSTER", "MIGRATION", "STATUS", "ALL")
                        .toString())
                .contains("key by key"));
        assertThat(nodes.get(0).call("CLUSTER", "NODES").text()).contains(" 0-8191");
    }

    /** Writes what only this server has. Keys of other nodes' slots are refused, which is of no concern. */
    private static void fill(Server node, Product product) {
        for (int i = 0; i < 30; i++) {
            String stream = "stream" + i;
            node.call("HSETEX", "hash" + i, "PXAT", 4_000_000_000_000L, "FIELDS", 1, "f", "v");
            node.call("XADD", stream, "4000000000000-1", "f", "v");
            node.call("XGROUP", "CREATE", stream, "g", 0);
            node.call("XREADGROUP", "GROUP", "g", "c", "STREAMS", stream, ">");
            if (product == Product.REDIS_8) {
                node.call("XADD", stream, "IDMP", "producer", "first", "*", "f", "v");
                node.call("XNACK", stream, "g", "FAIL", "IDS", 1, "4000000000000-1");
            }
        }
    }

    private static void moveAtomically(Server source, Server target, int first, int last) {
        if (source.product() == Product.VALKEY) {
            ok(source, "CLUSTER", "MIGRATESLOTS", "SLOTSRANGE", first, last, "NODE", id(target));
        } else {
            assertThat(target.call("CLUSTER", "MIGRATION", "IMPORT", first, last)
                            .isError())
                    .isFalse();
        }
        eventually(() -> assertThat(source.call("CLUSTER", "NODES").text()).contains(" " + first + "-" + last + " "));
    }

    private static void takeSlots(Server source, Server target, List<Server> all) {
        int count = Clusters.SLOTS - 2 * Clusters.SLOTS / SHARDS;
        Clusters.manage(
                "reshard",
                source.address(),
                "--cluster-from",
                id(source),
                "--cluster-to",
                id(target),
                "--cluster-slots",
                count);
        awaitAgreement(all);
    }

    private static Map<String, String> withoutLists(List<Server> primaries) {
        Map<String, String> contents = new TreeMap<>();
        primaries.forEach(node -> contents.putAll(Moves.contents(node)));
        Appenders.KEYS.forEach(contents::remove);
        assertThat(contents).hasSize(60);
        return contents;
    }

    private static void awaitWrites(Appenders clients) {
        int before = clients.acknowledged();
        eventually(() -> assertThat(clients.acknowledged()).isGreaterThan(before + 200));
    }
}
