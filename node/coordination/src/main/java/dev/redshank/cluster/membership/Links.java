package dev.redshank.cluster.membership;

import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.ClusterEffect;
import dev.redshank.cluster.topology.BusLink;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.NodeAddress;
import org.jspecify.annotations.Nullable;

/** Keeps one outbound link to every member, and tracks the link that each has dialled in return. */
public final class Links {
    private static final long MIN_HANDSHAKE_TIMEOUT_MS = 1000;
    private static final long LOOKUP_INTERVAL_MS = 1000;

    private final ClusterContext context;

    public Links(ClusterContext context) {
        this.context = context;
    }

    BusLink dial(NodeAddress address) {
        BusLink link = new BusLink(false, context.nowMs());
        context.emit(new ClusterEffect.Dial(link, address));
        return link;
    }

    /** Dials the peer unless a link exists. The attempt counts as a ping, so an unreachable peer times out. */
    public void connect(ClusterMember peer) {
        Contact contact = peer.contact();
        if (contact.outbound != null) {
            return;
        }
        contact.dialledAtMs = context.nowMs();
        if (contact.pingSentAtMs == Contact.NEVER) {
            contact.pingSentAtMs = context.nowMs();
        }
        if (isLookupDue(peer)) {
            contact.outbound = dial(peer.address().withIp(peer.hostname()));
            contact.outbound.markDialledByName();
            contact.outbound.setPeer(peer);
        } else if (peer.address().isKnown()) {
            contact.outbound = dial(peer.address());
            contact.outbound.setPeer(peer);
        }
    }

    /**
     * Whether to dial the hostname. A peer that does not answer at its IP may have moved, and DNS may know where to.
     */
    private boolean isLookupDue(ClusterMember peer) {
        Contact contact = peer.contact();
        return !peer.hostname().isEmpty()
                && context.elapsedMs(Math.max(contact.pingSentAtMs, contact.lookedUpAtMs)) > LOOKUP_INTERVAL_MS;
    }

    /** Records who is at the other end of an inbound link. An earlier link from the same peer is dead. */
    public void identify(BusLink link, ClusterMember peer) {
        if (link.isInbound() && link.peer() == null) {
            close(peer.contact().inbound);
            link.setPeer(peer);
            peer.contact().inbound = link;
        }
    }

    public void close(@Nullable BusLink link) {
        if (link != null && !link.isClosed()) {
            detach(link);
            context.emit(new ClusterEffect.Close(link));
        }
    }

    /** Lets go of a link that has closed. */
    public void detach(BusLink link) {
        link.markClosed();
        ClusterMember peer = link.peer();
        if (peer == null) {
            return;
        }
        Contact contact = peer.contact();
        if (link.equals(contact.outbound)) {
            contact.outbound = null;
            if (link.wasDialledByName()) {
                contact.lookedUpAtMs = context.nowMs();
            }
        } else if (link.equals(contact.inbound)) {
            contact.inbound = null;
        }
    }

    /** Changes a peer's address, and dials its bus anew if that has moved. */
    void move(ClusterMember peer, NodeAddress address) {
        NodeAddress old = peer.address();
        peer.setAddress(address);
        if (!old.ip().equals(address.ip()) || old.busPort() != address.busPort()) {
            context.log().notice("Address of node " + peer + " is now " + address);
            peer.contact().forgetDisconnection();
            peer.contact().lookedUpAtMs = context.nowMs();
            close(peer.contact().outbound);
            connect(peer);
        }
    }

    /** How long a handshake may take, and how long a peer has to dial back after a MEET. */
    long handshakeTimeoutMs() {
        return Math.max(MIN_HANDSHAKE_TIMEOUT_MS, context.nodeTimeoutMs());
    }

    public void tick() {
        for (ClusterMember peer : context.topology().peers()) {
            BusLink link = peer.contact().outbound;
            if (link != null && (isStuck(link, peer.contact()) || wasIgnored(link, peer.contact()))) {
                close(link);
            }
            // A failed node is dialled less often, because it dials this node itself when it returns.
            if (!peer.isFailed() || context.elapsedMs(peer.contact().dialledAtMs) >= context.nodeTimeoutMs() / 10) {
                connect(peer);
            }
        }
    }

    /**
     * Whether a ping is overdue on this link. The connection may be at fault, so a new one is tried before the timeout.
     */
    private boolean isStuck(BusLink link, Contact contact) {
        long halfTimeoutMs = context.nodeTimeoutMs() / 2;
        return contact.pingSentAtMs != Contact.NEVER
                && context.elapsedMs(contact.pingSentAtMs) > halfTimeoutMs
                && context.elapsedMs(link.createdAtMs()) > halfTimeoutMs;
    }

    /**
     * Whether the peer has ignored a MEET. The next needs a new link, as a second MEET on one link crashes Valkey 8.0.
     */
    private boolean wasIgnored(BusLink link, Contact contact) {
        return contact.needsIntroduction
                && contact.inbound == null
                && link.wasMeetSent()
                && context.elapsedMs(link.createdAtMs()) > handshakeTimeoutMs();
    }
}
