package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.cluster.Clusters.awaitAgreement;
import static dev.redshank.e2e.cluster.Clusters.id;
import static dev.redshank.e2e.cluster.Clusters.info;
import static dev.redshank.e2e.cluster.Clusters.ok;
import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SecretIT {
    private static final String FIRST = "first-hush";
    private static final String SECOND = "second-hush";

    /** A node may still hold a secret that it has just given up, so a member is left out only by a new one. */
    private static final String THIRD = "third-hush";

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void isTurnedOnRotatedAndTurnedOffWithoutLosingALink() {
        List<Server> nodes = Clusters.ours(SERVERS, 2, 3);
        Server first = nodes.getFirst();
        ok(first, "CONFIG", "SET", "slowlog-log-slower-than", 0);
        Map<String, Long> links = linksOf(first);
        try (Writer writer = new Writer(nodes)) {
            for (String secret : List.of(FIRST, SECOND, "")) {
                for (Server node : nodes) {
                    ok(node, "CONFIG", "SET", "cluster-secret", secret);
                    assertMessagesTravel(first, nodes.getLast());
                    assertMessagesTravel(nodes.getLast(), first);
                }
                awaitUnproved(nodes, secret.isEmpty() ? 4 : 0);
            }
            writer.verify();
        }
        assertThat(linksOf(first))
                .hasSize(4)
                .allSatisfy((link, madeAt) -> assertThat(madeAt).isCloseTo(links.get(link), within(50L)));
        assertThat(first.log() + first.call("SLOWLOG", "GET", -1)).doesNotContain("hush");

        // The member that is left out of a change is shut out once the grace is over, and is back when it follows.
        nodes.forEach(node -> ok(node, "CONFIG", "SET", "cluster-secret", FIRST));
        awaitUnproved(nodes, 0);
        List<Server> primaries = nodes.subList(0, 2);
        primaries.forEach(node -> ok(node, "CONFIG", "SET", "cluster-secret", THIRD));
        awaitUnproved(primaries, 2);
        primaries.forEach(node -> ok(node, "CONFIG", "SET", "cluster-secret-grace", 1));
        awaitUnproved(primaries, 0);
        assertThat(linksOf(first)).doesNotContainKey("from " + id(nodes.getLast()));
        first.awaitLog(id(nodes.getLast()) + " has not proved the new");
        ok(nodes.getLast(), "CONFIG", "SET", "cluster-secret", THIRD);
        eventually(() -> assertThat(linksOf(first)).containsKey("from " + id(nodes.getLast())));
        awaitAgreement(nodes);
    }

    @Test
    void letsRedisInOnlyWhileItIsNotRequired() {
        Server strict = launch(Product.REDSHANK, "--cluster-secret", SECOND, "--cluster-secret-also", FIRST);
        Server lenient = launch(Product.REDSHANK, "--cluster-secret", FIRST, "--cluster-secret-required", "no");
        List<Server> peers = List.of(launch(Product.REDIS), launch(Product.VALKEY));
        List<Server> ours = Clusters.join(2, List.of(strict, lenient));
        awaitUnproved(ours, 0);

        ok(peers.getFirst().awaitReady(), "CLUSTER", "MEET", Server.HOST, strict.port());
        strict.awaitLog("it has not proved that it holds cluster-secret");
        assertThat(info(strict, "cluster_known_nodes")).isEqualTo("2");
        assertThat(peers.getFirst().call("CLUSTER", "NODES").text()).doesNotContain(id(strict));

        // Idle strangers push out only each other, and the rest run out of time.
        ok(strict, "CONFIG", "SET", "loglevel", "debug");
        List<Wire> idle = Stream.generate(() -> new Wire(Server.HOST, strict.port() + 10_000))
                .limit(300)
                .toList();
        strict.awaitLog("the oldest of 256");
        assertMessagesTravel(lenient, strict);
        assertThat(idle.getLast().readUntilClosed()).isEmpty();
        idle.forEach(Wire::close);

        ok(strict, "CONFIG", "SET", "cluster-secret-required", "no");
        peers.forEach(peer ->
                ok(lenient, "CLUSTER", "MEET", Server.HOST, peer.awaitReady().port()));
        awaitUnproved(ours, 4);
        for (Server peer : peers) {
            eventually(
                    () -> assertThat(peer.call("CLUSTER", "SLOTS").toString()).contains(id(strict)));
            assertMessagesTravel(peer, strict);
            assertThat(peer.log()).doesNotContain("unknown", "invalid");
        }

        ok(strict, "CONFIG", "SET", "cluster-secret-required", "yes");
        assertThat(info(strict, "cluster_links_unproved")).isEqualTo("0");
        assertThat(linksOf(strict).keySet())
                .filteredOn(link -> link.startsWith("from"))
                .singleElement()
                .asString()
                .contains(id(lenient));
    }

    private static Server launch(Product product, String... arguments) {
        return SERVERS.create(product, Clusters.arguments(arguments)).launch();
    }

    private static void awaitUnproved(List<Server> nodes, int count) {
        nodes.forEach(node -> eventually(
                () -> assertThat(info(node, "cluster_links_unproved")).isEqualTo("" + count)));
    }

    private static void assertMessagesTravel(Server from, Server to) {
        try (Wire subscriber = to.connect()) {
            subscriber.call("SUBSCRIBE", "news");
            String message = "x".repeat(200_000);
            from.call("PUBLISH", "news", message);
            assertThat(subscriber.read().get(2).text()).hasSameSizeAs(message);
        }
    }

    /** When each of its links was made, by direction and peer. */
    private static Map<String, Long> linksOf(Server node) {
        return node.call("CLUSTER", "LINKS").elements().stream()
                .map(Reply::asMap)
                .collect(Collectors.toMap(
                        link -> link.get("direction").text() + " "
                                + link.get("node").text(),
                        link -> link.get("create-time").number()));
    }
}
