package dev.redshank.feature.cluster;

import dev.redshank.cluster.topology.Topology;
import dev.redshank.engine.TlsSettings;
import dev.redshank.feature.bus.ReplicationEndpoints;
import dev.redshank.feature.replication.Replication;

/** Points replication at the primary that the topology names. */
public final class PrimaryFollower {
    private final Topology topology;
    private final Replication replication;
    private final TlsSettings tls;

    public PrimaryFollower(Topology topology, Replication replication, TlsSettings tls) {
        this.topology = topology;
        this.replication = replication;
        this.tls = tls;
    }

    /** It does nothing on a primary. */
    void follow() {
        if (!topology.myself().isPrimary()) {
            replication.replicateFrom(
                    ReplicationEndpoints.of(topology.primaryOrSelf(topology.myself()), topology, tls));
        }
    }
}
