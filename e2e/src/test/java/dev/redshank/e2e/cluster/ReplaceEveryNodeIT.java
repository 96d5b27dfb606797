package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.cluster.Clusters.awaitAgreement;
import static dev.redshank.e2e.cluster.Clusters.awaitReplicaOf;
import static dev.redshank.e2e.cluster.Clusters.id;
import static dev.redshank.e2e.cluster.Clusters.ok;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The two ways into Redshank for a live cluster: new nodes beside the old, and our program on an old node's files. */
class ReplaceEveryNodeIT {
    private static final int SHARDS = 3;

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @ParameterizedTest
    @EnumSource(names = {"REDIS", "VALKEY"})
    void aClusterUnderLoadBecomesOursAndLosesNoWrite(Product peer) {
        List<Server> ours = SERVERS.start(SHARDS, Product.REDSHANK, Clusters.arguments());
        List<Server> theirs = Clusters.form(SERVERS, SHARDS, peer, peer, peer, peer);
        List<Server> members = new ArrayList<>(theirs);
        try (Writer writer = new Writer(theirs)) {
            Server replica = restartAsOurs(theirs.get(SHARDS), members);
            awaitReplicaOf(replica, theirs.getFirst());

            ours.forEach(node -> ok(node, "CLUSTER", "MEET", Server.HOST, replica.port()));
            members.addAll(ours);
            awaitAgreement(members);
            for (int shard = 0; shard < SHARDS; shard++) {
                replace(theirs.get(shard), ours.get(shard), members);
                writer.awaitProgress();
            }
            writer.verify();
            awaitReplicaOf(replica, ours.getFirst());
            assertThat(replica.call("DBSIZE")).isEqualTo(ours.getFirst().call("DBSIZE"));
        }
        assertThat(members).allMatch(node -> node.product() == Product.REDSHANK);
    }

    private static Server restartAsOurs(Server old, List<Server> members) {
        String id = id(old);
        ok(old, "SAVE");
        old.terminate();
        Server ours =
                SERVERS.redshank(Clusters.arguments("--dir", old.directory().toString()));
        assertThat(id(ours)).isEqualTo(id);
        members.set(members.indexOf(old), ours);
        return ours;
    }

    private static void replace(Server old, Server successor, List<Server> members) {
        String oldId = id(old);
        ok(successor, "CLUSTER", "REPLICATE", oldId);
        awaitReplicaOf(successor, old);
        awaitAgreement(members);
        ok(successor, "CLUSTER", "FAILOVER");
        awaitReplicaOf(old, successor);
        awaitAgreement(members);

        members.remove(old);
        old.kill();
        // A node that has heard of it from another refuses the id, which is as good.
        members.forEach(node -> node.call("CLUSTER", "FORGET", oldId));
        awaitAgreement(members);
    }
}
