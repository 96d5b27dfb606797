package dev.redshank.feature.cluster;

import dev.redshank.cluster.core.ProtocolSettings;
import dev.redshank.cluster.proof.BusSecrets;
import dev.redshank.cluster.topology.ExternalAddress;
import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.config.Setting;
import dev.redshank.engine.ServerSettings;
import dev.redshank.feature.replication.ReplicationSettings;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The node's current directives, as the protocol wants them. */
public final class LiveSettings implements ProtocolSettings {
    private static final long MAX_SEND_BUFFER_BYTES = 2L << 30;

    private final ServerSettings server;
    private final ReplicationSettings replication;
    private final ClusterSettings cluster;
    private final String soleBindAddress;
    private final int busPort;
    private boolean holdsMoves;

    LiveSettings(ServerSettings server, ClusterSettings cluster, ReplicationSettings replication) {
        this.server = server;
        this.cluster = cluster;
        this.replication = replication;
        // A sole bind address is announced, because dialled links may leave from another address, where peers would not
        // find the node.
        List<String> bind = server.bind.get();
        this.soleBindAddress =
                bind.size() == 1 ? IpLiterals.specific(bind.getFirst()).orElse("") : "";
        this.busPort =
                orElse(cluster.busPort, server.clientPort(server.tls.cluster.get()) + NodeAddress.BUS_PORT_OFFSET);
    }

    /** The bus stays where it began to listen, whatever becomes of the client ports. */
    int busPort() {
        return busPort;
    }

    void onSecretsChange(Runnable listener) {
        Stream.of(cluster.secret, cluster.secretAlso, cluster.secretRequired, cluster.secretGraceSeconds)
                .forEach(setting -> setting.onChange(listener));
    }

    void onTlsReplicationChange(Runnable listener) {
        server.tls.replication.onChange(listener);
    }

    void onQuorumChange(Runnable listener) {
        Stream.of(replication.syncReplicas, replication.syncReplicasZones, server.availabilityZone)
                .forEach(setting -> setting.onChange(listener));
    }

    boolean allowsReadsWhenDown() {
        return cluster.allowReadsWhenDown.get();
    }

    BusSecrets secrets() {
        return new BusSecrets(
                cluster.secret.get(),
                cluster.secretAlso.get(),
                cluster.secretRequired.get(),
                cluster.secretGraceSeconds.get() * 1000L);
    }

    @Override
    public NodeAddress announcedAddress() {
        int plainPort = orElse(cluster.announcePort, server.port.get());
        int tlsPort = orElse(cluster.announceTlsPort, server.tls.port.get());
        boolean tlsFirst = server.tls.cluster.get();
        if (tlsFirst && cluster.announceTlsPort.get() == 0) {
            // As Redis documents it, a lone cluster-announce-port then stands for the TLS port.
            plainPort = server.port.get();
            tlsPort = orElse(cluster.announcePort, tlsPort);
        }
        return new NodeAddress(
                cluster.announceIp.get().isEmpty() ? soleBindAddress : cluster.announceIp.get(),
                tlsFirst ? tlsPort : plainPort,
                orElse(cluster.announceBusPort, busPort),
                tlsFirst ? plainPort : tlsPort);
    }

    @Override
    public Optional<ExternalAddress> announcedExternal() {
        return cluster.announceExternal.get();
    }

    @Override
    public long maxReplicaDataAgeMs() {
        long factor = cluster.validityFactor.get();
        return factor == 0 ? Long.MAX_VALUE : replication.pingSeconds.get() * 1000L + factor * nodeTimeoutMs();
    }

    @Override
    public long sendBufferLimit() {
        return cluster.sendBufferBytes.get() == 0 ? MAX_SEND_BUFFER_BYTES : cluster.sendBufferBytes.get();
    }

    @Override
    public long pingIntervalMs() {
        return cluster.pingIntervalMs.get() > 0
                ? cluster.pingIntervalMs.get()
                : ProtocolSettings.super.pingIntervalMs();
    }

    @Override
    public long nodeTimeoutMs() {
        return cluster.nodeTimeoutMs.get();
    }

    @Override
    public String announcedHostname() {
        return cluster.announceHostname.get();
    }

    @Override
    public String announcedHumanName() {
        return cluster.announceHumanName.get();
    }

    @Override
    public boolean requireFullCoverage() {
        return cluster.requireFullCoverage.get();
    }

    @Override
    public boolean replicaNoFailover() {
        return cluster.noFailover.get();
    }

    @Override
    public boolean allowReplicaMigration() {
        return cluster.allowReplicaMigration.get();
    }

    @Override
    public int migrationBarrier() {
        return cluster.migrationBarrier.get();
    }

    @Override
    public int syncReplicas() {
        return replication.syncReplicas.get();
    }

    @Override
    public boolean needsTwoZones() {
        return replication.needsTwoZones();
    }

    @Override
    public String zone() {
        return server.availabilityZone.get();
    }

    @Override
    public long leaseMs() {
        return cluster.leaseMs.get();
    }

    @Override
    public boolean fastFailover() {
        return cluster.fastFailover.get();
    }

    private static int orElse(Setting<Integer> port, int fallback) {
        return port.get() == 0 ? fallback : port.get();
    }

    void onAnnouncedChange(Runnable listener) {
        Stream.of(
                        server.port,
                        server.tls.port,
                        cluster.announceIp,
                        cluster.announcePort,
                        cluster.announceTlsPort,
                        cluster.announceBusPort,
                        cluster.announceHostname)
                .forEach(setting -> setting.onChange(listener));
    }

    @Override
    public boolean holdsMovesBeforePause() {
        return holdsMoves;
    }

    void holdMovesBeforePause(boolean hold) {
        holdsMoves = hold;
    }
}
