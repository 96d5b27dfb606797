package dev.redshank.cluster.sim;

import dev.redshank.cluster.core.ProtocolSettings;
import dev.redshank.cluster.topology.NodeAddress;

/** One node's directives, for tests to change. */
final class SimSettings implements ProtocolSettings {
    static final long NODE_TIMEOUT_MS = 2000;
    static final NodeAddress PORTS = new NodeAddress("", 6379, 16379);

    long nodeTimeoutMs = NODE_TIMEOUT_MS;
    String hostname = "";
    boolean requireFullCoverage = true;
    boolean noFailover;
    int syncReplicas;
    long leaseMs;
    long maxDataAgeMs = Long.MAX_VALUE;
    boolean allowReplicaMigration = true;
    boolean fastFailover = true;

    @Override
    public long nodeTimeoutMs() {
        return nodeTimeoutMs;
    }

    @Override
    public NodeAddress announcedAddress() {
        return PORTS;
    }

    @Override
    public String announcedHostname() {
        return hostname;
    }

    @Override
    public String announcedHumanName() {
        return "";
    }

    @Override
    public boolean requireFullCoverage() {
        return requireFullCoverage;
    }

    @Override
    public boolean replicaNoFailover() {
        return noFailover;
    }

    @Override
    public long maxReplicaDataAgeMs() {
        return maxDataAgeMs;
    }

    @Override
    public boolean allowReplicaMigration() {
        return allowReplicaMigration;
    }

    @Override
    public int migrationBarrier() {
        return 1;
    }

    @Override
    public int syncReplicas() {
        return syncReplicas;
    }

    @Override
    public boolean needsTwoZones() {
        return false;
    }

    @Override
    public String zone() {
        return "";
    }

    @Override
    public long leaseMs() {
        return leaseMs;
    }

    @Override
    public boolean fastFailover() {
        return fastFailover;
    }

    @Override
    public long sendBufferLimit() {
        return Long.MAX_VALUE;
    }
}
