package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;

/** Adds replicas to a cluster that is already running. */
final class LateReplicas {
    private LateReplicas() {}

    /** Returns once the replica is in sync, and knows the owner of every slot. */
    static Server add(Servers servers, Server primary) {
        Server replica = servers.redshank(Clusters.arguments());
        Clusters.ok(replica, "CLUSTER", "MEET", primary.host(), primary.port());
        eventually(() -> Clusters.ok(replica, "CLUSTER", "REPLICATE", Clusters.id(primary)));
        Clusters.awaitReplicaOf(replica, primary);
        eventually(() -> assertThat(Clusters.info(replica, "cluster_state")).isEqualTo("ok"));
        return replica;
    }
}
