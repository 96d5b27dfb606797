package dev.redshank.cluster.bus;

import dev.redshank.cluster.topology.ClusterMember;

/** The bits that describe a node in headers and gossip. */
public final class NodeFlags {
    public static final int PRIMARY = 1;
    public static final int REPLICA = 2;
    public static final int SUSPECTED = 4;
    public static final int FAILED = 8;
    public static final int MYSELF = 16;
    public static final int HANDSHAKE = 32;
    public static final int NO_ADDRESS = 64;
    public static final int MEET = 128;
    public static final int NO_FAILOVER = 512;

    private NodeFlags() {}

    public static int of(ClusterMember member) {
        return (member.isPrimary() ? PRIMARY : REPLICA)
                | (member.isSuspected() ? SUSPECTED : 0)
                | (member.isFailed() ? FAILED : 0)
                | (member.isNoFailover() ? NO_FAILOVER : 0);
    }
}
