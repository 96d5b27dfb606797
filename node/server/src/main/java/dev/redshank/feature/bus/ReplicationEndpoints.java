package dev.redshank.feature.bus;

import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.engine.TlsSettings;
import dev.redshank.platform.Endpoint;

/** Chooses between a member's plain port and its TLS port for a link that carries data. */
public final class ReplicationEndpoints {
    private ReplicationEndpoints() {}

    public static Endpoint of(ClusterMember member, Topology topology, TlsSettings tls) {
        boolean likeTheBus = tls.replication.get() == topology.isTlsFirst();
        NodeAddress address = likeTheBus ? member.address() : member.address().preferOtherPort();
        return new Endpoint(address.ip(), address.port());
    }
}
