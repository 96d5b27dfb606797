package dev.redshank.feature.cluster;

import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.ExternalAddress;
import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.engine.Client;
import dev.redshank.engine.Connection;
import dev.redshank.engine.ServerSettings;
import java.util.Optional;

/** The addresses that one client is given. They depend on the port that it came in by. */
final class ClientView {
    private final Topology topology;
    private final ClusterSettings.EndpointType endpointType;
    private final boolean tls;
    private final boolean external;
    private final String reachedIp;

    ClientView(ServerSettings serverSettings, ClusterSettings clusterSettings, Topology topology, Client client) {
        Connection connection = client.connection();
        int externalPort = serverSettings.externalPort.get();
        this.topology = topology;
        this.endpointType = clusterSettings.endpointType.get();
        this.tls =
                connection == null ? topology.isTlsFirst() : connection.link().isTls();
        this.external = externalPort != 0 && client.localAddress().port() == externalPort;
        this.reachedIp = client.localAddress().host();
    }

    /** An external address has no hostname beside it, so the preferred type does not apply to it. */
    ClusterSettings.EndpointType endpointType(ClusterMember member) {
        return externalOf(member).isPresent() ? ClusterSettings.EndpointType.IP : endpointType;
    }

    String endpoint(ClusterMember member) {
        return endpointType(member).of(ip(member), hostname(member));
    }

    String ip(ClusterMember member) {
        // Until a peer has shown this node its own address, the one that the client used is the best there is.
        return topology.isMyself(member) && !address(member).isKnown()
                ? IpLiterals.normalize(reachedIp).orElse("")
                : address(member).ip();
    }

    String hostname(ClusterMember member) {
        return externalOf(member).isPresent() ? "" : member.hostname();
    }

    /** The port of the kind that this client uses, or else the only one. */
    int port(ClusterMember member) {
        return address(member).port();
    }

    /** The port of one kind, or 0. */
    int port(ClusterMember member, boolean withTls) {
        NodeAddress address = bothPorts(member);
        return withTls == topology.isTlsFirst() ? address.port() : address.otherPort();
    }

    /** The second field of a line of CLUSTER NODES. */
    String location(ClusterMember member) {
        return address(member) + (hostname(member).isEmpty() ? "" : "," + hostname(member));
    }

    private NodeAddress address(ClusterMember member) {
        return tls == topology.isTlsFirst()
                ? bothPorts(member)
                : bothPorts(member).preferOtherPort();
    }

    private NodeAddress bothPorts(ClusterMember member) {
        return externalOf(member)
                .map(outside -> new NodeAddress(
                        outside.host(), outside.port(), member.address().busPort()))
                .orElse(member.address());
    }

    private Optional<ExternalAddress> externalOf(ClusterMember member) {
        return external ? member.external() : Optional.empty();
    }
}
