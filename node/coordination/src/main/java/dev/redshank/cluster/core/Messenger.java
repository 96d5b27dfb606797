package dev.redshank.cluster.core;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Header;
import dev.redshank.cluster.bus.Message;
import dev.redshank.cluster.bus.NodeFlags;
import dev.redshank.cluster.topology.BusLink;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.Topology;

/** Puts this node's header on messages and addresses them. */
public final class Messenger {
    private final ClusterContext context;
    private final LocalRole role;
    private final ClusterHealth health;
    private final MessageCounts sent = new MessageCounts();

    public Messenger(ClusterContext context, LocalRole role, ClusterHealth health) {
        this.context = context;
        this.role = role;
        this.health = health;
    }

    public MessageCounts sent() {
        return sent;
    }

    public void send(BusLink link, Body body, int messageFlags) {
        if (link.isConnected()) {
            sent.count(body.type());
            context.emit(new ClusterEffect.Send(link, new Message(header(body, messageFlags), body)));
        }
    }

    /** Sends on whichever link to the member is up. If none is, the message is lost, which the protocol tolerates. */
    public void send(ClusterMember member, Body body, int messageFlags) {
        Contact contact = member.contact();
        BusLink link = contact.isConnected() ? contact.outbound : contact.inbound;
        if (link != null) {
            send(link, body, messageFlags);
        }
    }

    public void send(ClusterMember member, Body body) {
        send(member, body, 0);
    }

    public void broadcast(Body body, int messageFlags) {
        context.topology().peers().forEach(peer -> send(peer, body, messageFlags));
    }

    private Header header(Body body, int messageFlags) {
        Topology topology = context.topology();
        ClusterMember myself = topology.myself();
        ClusterMember primary = topology.primaryOrSelf(myself);
        return new Header(
                myself.id(),
                context.settings().announcedAddress(),
                myself.primaryId(),
                topology.currentEpoch(),
                primary.configEpoch(),
                role.advertisedOffset(),
                topology.slots().claimedBy(primary),
                NodeFlags.of(myself) | NodeFlags.MYSELF,
                !health.isOk(),
                messageFlags | (body instanceof Body.Heartbeat ? Header.EXTENSIONS : 0));
    }
}
