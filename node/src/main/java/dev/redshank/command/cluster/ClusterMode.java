package dev.redshank.command.cluster;

import dev.redshank.command.Client;
import dev.redshank.command.Feature;
import dev.redshank.command.Node;
import dev.redshank.command.table.KeyList;
import dev.redshank.config.StartupException;
import dev.redshank.memory.Slice;

/** Connects the cluster protocol to this node. */
public final class ClusterMode implements Feature {
    private final Node node;

    public ClusterMode(Node node) {
        this.node = node;
    }

    @Override
    public void start() {
        if (node.settings().server.isCluster()) {
            throw new StartupException("cluster mode is not implemented");
        }
    }

    /**
     * Throws MOVED, ASK, TRYAGAIN, CROSSSLOT or CLUSTERDOWN unless this node serves these keys, of which there is at
     * least one. For EXEC they are those of the whole transaction. It runs for every request in cluster mode, so it must
     * allocate nothing. The command is {@link Client#lastCommand}.
     */
    public void route(Client client, KeyList keys, int flags) {}

    /** Redirects the blocked clients whose slot this node no longer serves. Also called outside cluster mode. */
    public void releaseBlockedClients() {}

    /** Throws if replicas must not copy this node's data now. Also called outside cluster mode. */
    public void checkMayServeSync() {}

    /** Also called outside cluster mode. */
    public boolean mayConnectToPrimary() {
        return true;
    }

    /** Sends a message to the other nodes, or to the rest of the shard. Only in cluster mode. */
    public void publish(Slice channel, Slice message, boolean sharded) {}
}
