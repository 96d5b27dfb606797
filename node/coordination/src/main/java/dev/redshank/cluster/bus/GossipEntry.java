package dev.redshank.cluster.bus;

import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.cluster.topology.NodeId;

/** What the sender of a heartbeat knows of a third node. Times are Unix seconds, 0 for none. */
public record GossipEntry(NodeId id, NodeAddress address, int flags, long pingSentAt, long pongAt) {
    public boolean hasAny(int nodeFlags) {
        return (flags & nodeFlags) != 0;
    }

    public boolean isDown() {
        return hasAny(NodeFlags.SUSPECTED | NodeFlags.FAILED);
    }
}
