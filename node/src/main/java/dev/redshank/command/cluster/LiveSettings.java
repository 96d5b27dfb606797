package dev.redshank.command.cluster;

import dev.redshank.cluster.core.ProtocolSettings;
import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.command.Settings;
import dev.redshank.config.Setting;
import java.util.List;

/** The node's current directives, as the protocol wants them. */
final class LiveSettings implements ProtocolSettings {
    private static final long MAX_SEND_BUFFER_BYTES = 2L << 30;

    private final Settings all;
    private final ClusterSettings cluster;
    private final String soleBindAddress;

    LiveSettings(Settings all) {
        this.all = all;
        this.cluster = all.cluster;
        // Links that this node dials may leave from another address, at which peers would then look for it in vain.
        List<String> bind = all.server.bind.get();
        this.soleBindAddress =
                bind.size() == 1 ? IpLiterals.specific(bind.getFirst()).orElse("") : "";
    }

    int busPort() {
        return orElse(cluster.busPort, all.server.port.get() + NodeAddress.BUS_PORT_OFFSET);
    }

    @Override
    public NodeAddress announcedAddress() {
        return new NodeAddress(
                cluster.announceIp.get().isEmpty() ? soleBindAddress : cluster.announceIp.get(),
                orElse(cluster.announcePort, all.server.port.get()),
                orElse(cluster.announceBusPort, busPort()));
    }

    @Override
    public long maxReplicaDataAgeMs() {
        long factor = cluster.validityFactor.get();
        return factor == 0 ? Long.MAX_VALUE : all.replication.pingSeconds.get() * 1000L + factor * nodeTimeoutMs();
    }

    @Override
    public long sendBufferLimit() {
        return cluster.sendBufferBytes.get() == 0 ? MAX_SEND_BUFFER_BYTES : cluster.sendBufferBytes.get();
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
    public boolean fastFailover() {
        return cluster.fastFailover.get();
    }

    private static int orElse(Setting<Integer> port, int fallback) {
        return port.get() == 0 ? fallback : port.get();
    }
}
