package dev.redshank.cluster.bus;

import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.common.slots.SlotSet;
import org.jspecify.annotations.Nullable;

/**
 * What every message says about its sender. A replica gives its primary's slots and config epoch. The address has an
 * empty IP unless the sender announces one.
 */
public record Header(
        NodeId sender,
        NodeAddress address,
        @Nullable NodeId primaryId,
        long currentEpoch,
        long configEpoch,
        long replicationOffset,
        SlotSet slots,
        int nodeFlags,
        boolean clusterDown,
        int messageFlags) {

    /** The sender has paused writes for a manual failover, so its offset is final. */
    public static final int PAUSED = 1;

    /** The candidate asks for a vote although its primary is up. */
    public static final int FORCE_VOTE = 2;

    /** The sender reads heartbeat extensions. */
    public static final int EXTENSIONS = 4;

    public boolean has(int messageFlag) {
        return (messageFlags & messageFlag) != 0;
    }
}
