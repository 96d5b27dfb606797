package dev.redshank.cluster.membership;

import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.RefusedException;
import dev.redshank.cluster.topology.BusLink;
import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.cluster.topology.NodeId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The addresses given to CLUSTER MEET whose nodes have not answered yet. */
public final class Handshakes {
    public static final int MAX_PENDING = 1024;

    /** An address being met. The id is a placeholder for CLUSTER NODES. */
    public static final class Pending {
        private final NodeId id;
        private final NodeAddress address;
        private final long startedAtMs;
        private BusLink link;

        private Pending(NodeId id, NodeAddress address, BusLink link) {
            this.id = id;
            this.address = address;
            this.startedAtMs = link.createdAtMs();
            this.link = link;
        }

        public NodeId id() {
            return id;
        }

        public NodeAddress address() {
            return address;
        }

        public boolean isConnected() {
            return link.isConnected();
        }
    }

    private final ClusterContext context;
    private final Links links;
    private final List<Pending> pending = new ArrayList<>();

    public Handshakes(ClusterContext context, Links links) {
        this.context = context;
        this.links = links;
    }

    public List<Pending> pending() {
        return Collections.unmodifiableList(pending);
    }

    public void start(NodeAddress address) {
        if (pending.stream().noneMatch(handshake -> handshake.address.equals(address))) {
            RefusedException.refuseIf(pending.size() >= MAX_PENDING, "Too many handshakes in progress");
            pending.add(new Pending(NodeId.random(context.random()), address, links.dial(address)));
        }
    }

    /** Ends the handshake on this link, and returns the address that was dialled. */
    @Nullable
    NodeAddress finish(BusLink link) {
        for (Pending handshake : pending) {
            if (handshake.link.equals(link)) {
                pending.remove(handshake);
                return handshake.address;
            }
        }
        return null;
    }

    public void tick() {
        for (Pending handshake : List.copyOf(pending)) {
            if (context.elapsedMs(handshake.startedAtMs) > links.handshakeTimeoutMs()) {
                context.log().warning("No node answered the handshake at " + handshake.address);
                links.close(handshake.link);
                pending.remove(handshake);
            } else if (handshake.link.isClosed()) {
                handshake.link = links.dial(handshake.address);
            }
        }
    }

    void clear() {
        pending.forEach(handshake -> links.close(handshake.link));
        pending.clear();
    }
}
