package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.cluster.Clusters.awaitAgreement;
import static dev.redshank.e2e.cluster.Clusters.id;
import static dev.redshank.e2e.cluster.Clusters.manage;
import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Contents;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class RedisCliIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void managesAClusterOfOurNodesUnderLoad() {
        List<Server> nodes = SERVERS.start(5, Product.REDSHANK, Clusters.arguments());
        String entry = nodes.getFirst().address();
        Server added = nodes.get(3);
        Server replica = nodes.get(4);
        manage("create", entry, nodes.get(1).address(), nodes.get(2).address());
        awaitAgreement(nodes.subList(0, 3));

        try (Writer writer = new Writer(nodes.subList(0, 3))) {
            manage("add-node", added.address(), entry);
            awaitAgreement(nodes.subList(0, 4));
            manage(
                    "add-node",
                    replica.address(),
                    entry,
                    "--cluster-slave",
                    "--cluster-master-id",
                    id(nodes.getFirst()));
            awaitAgreement(nodes);

            manage("reshard", entry, "--cluster-from", "all", "--cluster-to", id(added), "--cluster-slots", 150);
            awaitAgreement(nodes);
            eventually(() -> assertThat(added.call("DBSIZE").number()).isPositive());

            manage("rebalance", entry, "--cluster-weight", id(added) + "=0");
            awaitAgreement(nodes);
            writer.verify();
        }
        manage("del-node", entry, id(added));
        assertThat(manage("check", entry))
                .contains("All 16384 slots covered", "keys in 3 masters")
                .doesNotContain(added.address());
        Clusters.awaitReplicaOf(replica, nodes.getFirst());
        Wire reader = replica.connect();
        reader.call("READONLY");
        assertThat(Contents.of(reader)).isEqualTo(Contents.of(nodes.getFirst().connect()));
    }
}
