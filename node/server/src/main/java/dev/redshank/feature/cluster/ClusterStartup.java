package dev.redshank.feature.cluster;

import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.config.InvalidValueException;
import dev.redshank.config.StartupException;
import dev.redshank.engine.ServerSettings;
import dev.redshank.feature.bus.NodesFile;
import dev.redshank.feature.replication.Replication;
import dev.redshank.feature.replication.ReplicationSettings;
import dev.redshank.log.Log;
import dev.redshank.platform.Link;
import dev.redshank.platform.LinkHandler;
import dev.redshank.platform.Network;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** What a cluster node does before it loads its data: it checks its ports, reads nodes.conf and opens the bus port. */
public final class ClusterStartup {
    private final ServerSettings server;
    private final ClusterSettings settings;
    private final ReplicationSettings replicationSettings;
    private final Replication replication;
    private final RandomGenerator secureRandom;
    private final Network network;
    private final Log log;

    public ClusterStartup(
            ServerSettings server,
            ClusterSettings settings,
            ReplicationSettings replicationSettings,
            Replication replication,
            RandomGenerator secureRandom,
            Network network,
            Log log) {
        this.server = server;
        this.settings = settings;
        this.replicationSettings = replicationSettings;
        this.replication = replication;
        this.secureRandom = secureRandom;
        this.network = network;
        this.log = log;
    }

    /** What start-up has opened, for the protocol to run on once the data is loaded. */
    public record Opened(NodesFile file, Topology topology, LiveSettings settings, PrimaryFollower follower) {}

    /** Empty outside cluster mode. Throws {@link StartupException} if the node cannot run as a member. */
    Optional<Opened> open(Function<Link, LinkHandler> acceptor) {
        if (!server.isCluster()) {
            return Optional.empty();
        }
        Path nodesFile = server.directory.resolve(settings.configFile.get());
        ignoreReplicaOf(nodesFile);
        missingPort().ifPresent(problem -> {
            throw new StartupException(problem);
        });
        NodesFile file = NodesFile.open(nodesFile);
        Topology topology = file.read().orElseGet(() -> Topology.fresh(secureRandom));
        topology.setTlsFirst(server.tls.cluster.get());
        LiveSettings live = new LiveSettings(server, settings, replicationSettings);
        listen(live.busPort(), acceptor);
        Stream.of(server.port, server.tls.port, server.tls.cluster)
                .forEach(setting -> setting.onChange(() -> portsChanged(topology)));
        network.preferIpv6When(() -> usesIpv6(topology));
        log.notice("This is cluster node " + topology.myself().id());
        return Optional.of(new Opened(file, topology, live, new PrimaryFollower(topology, replication, server.tls)));
    }

    /** Up to release 0.2.3, CONFIG REWRITE wrote a replicaof line on a cluster's replicas. */
    private void ignoreReplicaOf(Path nodesFile) {
        replicationSettings.replicaOf.omitFromRewrite();
        if (replicationSettings.replicaOf.get().isEmpty()) {
            return;
        }
        if (isEmptyOrUnreadable(nodesFile)) {
            throw new StartupException("replicaof is not allowed in cluster mode; use CLUSTER REPLICATE");
        }
        log.warning("Ignoring replicaof: in cluster mode " + settings.configFile.get()
                + " decides the role. CONFIG REWRITE removes the line");
        replicationSettings.replicaOf.set(Optional.empty());
    }

    private static boolean isEmptyOrUnreadable(Path file) {
        try {
            return Files.size(file) == 0;
        } catch (IOException _) {
            return true;
        }
    }

    /** On hosts with both IPv4 and IPv6, a cluster keeps to the family that it was formed with. */
    private static boolean usesIpv6(Topology topology) {
        return topology.members().stream()
                .flatMap(member -> IpLiterals.normalize(member.address().ip()).stream())
                .findFirst()
                .orElse("")
                .contains(":");
    }

    private Optional<String> missingPort() {

        boolean tls = server.tls.cluster.get();
        return (tls ? server.tls.port : server.port).get() != 0
                ? Optional.empty()
                : Optional.of(
                        tls
                                ? "In cluster mode tls-cluster needs a tls-port"
                                : "In cluster mode port 0 needs tls-cluster");
    }

    private void portsChanged(Topology topology) {
        missingPort().ifPresent(problem -> {
            throw new InvalidValueException(problem);
        });
        topology.setTlsFirst(server.tls.cluster.get());
    }

    private void listen(int port, Function<Link, LinkHandler> acceptor) {
        if (port > NodeAddress.MAX_PORT) {
            throw new StartupException("In cluster mode the port must be from 1 to 55535, unless cluster-port is set");
        }
        try {
            network.listen(server.bind.get(), port, Network.Service.BUS, acceptor);
        } catch (IOException e) {
            throw new StartupException("Cannot listen on the cluster bus port " + port + ": " + e.getMessage());
        }
    }
}
