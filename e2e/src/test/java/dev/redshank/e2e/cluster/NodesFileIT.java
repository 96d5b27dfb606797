package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.cluster.Clusters.awaitAgreement;
import static dev.redshank.e2e.cluster.Clusters.id;
import static dev.redshank.e2e.cluster.Clusters.info;
import static dev.redshank.e2e.cluster.Clusters.ok;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class NodesFileIT {
    private static final int ROUNDS = Integer.getInteger("redshank.crashRounds", 3);

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void aNodeKilledWhileItSavesAmongRedisAndValkeyKeepsItsIdAndEpochs() {
        List<Server> nodes = Clusters.form(SERVERS, 3, Product.REDSHANK, Product.REDIS, Product.VALKEY, Product.VALKEY);
        Server ours = nodes.getFirst();
        ok(nodes.getLast(), "CONFIG", "SET", "cluster-replica-no-failover", "yes");
        String id = id(ours);
        for (int round = 0; round < ROUNDS; round++) {
            ours.call("CLUSTER", "BUMPEPOCH");
            long epoch = Long.parseLong(info(ours, "cluster_my_epoch"));
            Wire saving = ours.connect();
            for (int i = 0; i < 1000; i++) {
                saving.send("CLUSTER", "SAVECONFIG");
            }
            for (int i = 0; i <= round; i++) {
                assertThat(saving.read()).hasToString("+OK");
            }
            ours.kill();
            ours.start();
            assertThat(id(ours)).isEqualTo(id);
            assertThat(Long.parseLong(info(ours, "cluster_my_epoch"))).isGreaterThanOrEqualTo(epoch);
        }
        awaitAgreement(nodes);
    }
}
