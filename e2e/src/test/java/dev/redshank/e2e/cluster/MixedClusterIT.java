package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.cluster.Clusters.awaitAgreement;
import static dev.redshank.e2e.cluster.Clusters.awaitPrimary;
import static dev.redshank.e2e.cluster.Clusters.awaitReplicaOf;
import static dev.redshank.e2e.cluster.Clusters.id;
import static dev.redshank.e2e.cluster.Clusters.manage;
import static dev.redshank.e2e.cluster.Clusters.ok;
import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class MixedClusterIT {
    private static final String KEY = "{b}key";

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @ParameterizedTest
    @EnumSource(names = {"REDIS", "VALKEY"})
    void ourNodeReplacesAKilledPeerAndIsReplacedInTurn(Product peer) {
        List<Server> nodes = Clusters.form(SERVERS, 3, peer, peer, peer, Product.REDSHANK);
        Server theirs = nodes.get(0);
        Server ours = nodes.get(3);
        ok(theirs, "SET", KEY, "theirs");
        awaitReplicaOf(ours, theirs);
        nodes.forEach(node -> ok(node, "CONFIG", "SET", "cluster-node-timeout", 1500));

        theirs.kill();
        eventually(() -> assertThat(ours.call("SET", KEY, "ours", "GET")).hasToString("$theirs"));
        theirs.start();
        awaitReplicaOf(theirs, ours);
        awaitAgreement(nodes);

        ours.kill();
        eventually(() -> assertThat(theirs.call("GET", KEY)).hasToString("$ours"));
        assertThat(nodes.get(1).log()).doesNotContain("unknown extension", "Received invalid");
    }

    @ParameterizedTest
    @EnumSource(names = {"REDIS", "VALKEY"})
    void manualFailoversAndSlotMovesInBothDirectionsLoseNoWrite(Product peer) {
        List<Server> nodes = Clusters.form(SERVERS, 2, Product.REDSHANK, Product.REDSHANK, peer);
        Server ours = nodes.get(0);
        Server theirs = nodes.get(2);
        try (Writer writer = new Writer(nodes)) {
            ok(theirs, "CLUSTER", "FAILOVER");
            awaitReplicaOf(ours, theirs);
            awaitAgreement(nodes);
            reshard(nodes, theirs, nodes.get(1));
            reshard(nodes, nodes.get(1), theirs);

            ok(ours, "CLUSTER", "FAILOVER");
            awaitPrimary(ours);
            awaitReplicaOf(theirs, ours);
            writer.verify();
        }
    }

    @Test
    void messagesAndHostnamesTravelBothWays() {
        List<Server> nodes = Clusters.form(SERVERS, 1, Product.REDSHANK, Product.REDIS);
        String large = "x".repeat(3_000_000);
        for (String kind : List.of("", "S")) {
            for (int i = 0; i < 2; i++) {
                try (Wire subscriber = nodes.get(i).connect()) {
                    subscriber.call(kind + "SUBSCRIBE", kind + i);
                    nodes.get(1 - i).call(kind + "PUBLISH", kind + i, large);
                    assertThat(subscriber.read().get(2).text()).hasSameSizeAs(large);
                }
            }
        }

        nodes.forEach(node -> ok(node, "CONFIG", "SET", "cluster-announce-hostname", "localhost"));
        awaitAgreement(nodes);
        for (String type : List.of("ip", "hostname", "unknown-endpoint")) {
            nodes.forEach(node -> ok(node, "CONFIG", "SET", "cluster-preferred-endpoint-type", type));
            eventually(() -> assertThat(nodes.get(0).call("CLUSTER", "SLOTS").toString())
                    .contains("localhost")
                    .isEqualTo(nodes.get(1).call("CLUSTER", "SLOTS").toString()));
        }
    }

    private static void reshard(List<Server> nodes, Server from, Server to) {
        manage("reshard", from.address(), "--cluster-from", id(from), "--cluster-to", id(to), "--cluster-slots", 100);
        awaitAgreement(nodes);
    }
}
