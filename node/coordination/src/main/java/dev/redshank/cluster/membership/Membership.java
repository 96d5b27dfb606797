package dev.redshank.cluster.membership;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.GossipEntry;
import dev.redshank.cluster.bus.Header;
import dev.redshank.cluster.bus.MessageType;
import dev.redshank.cluster.bus.NodeFlags;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.ProtocolSettings;
import dev.redshank.cluster.core.RefusedException;
import dev.redshank.cluster.topology.BusLink;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.Topology;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Decides which nodes are members, and at which addresses. */
public final class Membership {
    private final ClusterContext context;
    private final Links links;
    private final Handshakes handshakes;
    private final Heartbeats heartbeats;
    private final Bans bans;
    private String learnedIp = "";
    private NodeAddress lastAnnounced = NodeAddress.UNKNOWN;
    private boolean ipSeenByPeer;

    public Membership(ClusterContext context, Links links, Handshakes handshakes, Heartbeats heartbeats, Bans bans) {
        this.context = context;
        this.links = links;
        this.handshakes = handshakes;
        this.heartbeats = heartbeats;
        this.bans = bans;
    }

    /** Applies the directives that describe this node. Its stored IP is never trusted: it may have moved. */
    public void refreshMyself() {
        ProtocolSettings settings = context.settings();
        ClusterMember myself = context.myself();
        long before = context.topology().version();
        myself.setHostname(settings.announcedHostname());
        myself.setHumanName(settings.announcedHumanName());
        myself.setExternal(settings.announcedExternal());
        myself.setNoFailover(settings.replicaNoFailover());
        if (context.topology().version() != before) {
            context.announce();
        }
        NodeAddress announced = settings.announcedAddress();
        myself.setAddress(announced.isKnown() ? announced : announced.withIp(learnedIp));
        if (!announced.equals(lastAnnounced)) {
            // Ping every peer now. Peers take an address only from a ping, and in a large cluster the next may be far
            // off.
            lastAnnounced = announced;
            context.topology().peers().forEach(heartbeats::ping);
        }
    }

    public void onConnected(BusLink link) {
        ClusterMember peer = link.peer();
        if (peer == null) {
            heartbeats.meet(link);
            return;
        }
        if (learnedIp.isEmpty()) {
            learnedIp = link.localIp();
            refreshMyself();
        }
        heartbeats.ping(peer);
    }

    /** Updates the membership from a PING or MEET. Returns its sender, or null if that is not a member. */
    public @Nullable ClusterMember onPing(BusLink link, Header header, Body.Heartbeat ping) {
        NodeAddress address = addressOf(link, header);
        boolean meet = ping.type() == MessageType.MEET;
        ClusterMember sender = context.topology().find(header.sender());
        if (sender == null && meet && mayJoin(header.sender(), ping)) {
            sender = admit(header.sender(), address);
        }
        if (sender == null || context.topology().isMyself(sender) || !link.isInbound()) {
            return context.topology().isMyself(sender) ? null : sender;
        }
        if (meet || !ipSeenByPeer) {
            ipSeenByPeer = true;
            learnedIp = link.localIp();
            refreshMyself();
        }
        links.identify(link, sender);
        link.countHeartbeat();
        if (link.heartbeats() > 1) {
            // Only the second ping shows that the peer knows this node. The first may be a handshake that it abandons.
            sender.contact().needsIntroduction = false;
        }
        links.move(sender, address);
        links.connect(sender);
        return sender;
    }

    /** Refuses a forgotten node that still knows members. It has not been reset, and is trying to return by itself. */
    private boolean mayJoin(NodeId id, Body.Heartbeat meet) {
        boolean knowsMembers =
                meet.gossip().stream().anyMatch(entry -> context.topology().find(entry.id()) != null);
        if (bans.isBanned(id) && knowsMembers) {
            context.log().notice("Ignoring MEET from forgotten node " + id + ": reset it, or meet it from here");
            return false;
        }
        return true;
    }

    /** Checks who answered on an outbound link. Returns the sender, or null if that is not a member. */
    public @Nullable ClusterMember onPong(BusLink link, Header header) {
        ClusterMember sender = context.topology().find(header.sender());
        ClusterMember dialled = link.peer();
        if (link.isInbound()) {
            return context.topology().isMyself(sender) ? null : sender;
        }
        if (dialled == null) {
            return finishHandshake(link, header);
        }
        if (!dialled.equals(sender)) {
            onWrongNode(link, dialled, sender);
            return null;
        }
        if (link.wasDialledByName()) {
            dialled.setAddress(addressOf(link, header));
        }
        link.countHeartbeat();
        Contact contact = dialled.contact();
        if (contact.needsIntroduction && contact.inbound == null && !link.wasMeetSent()) {
            // MEET waits for this pong, which shows that the address does not belong to another cluster's node.
            heartbeats.meet(link);
        }
        return dialled;
    }

    private static NodeAddress addressOf(BusLink link, Header header) {
        return header.address().isKnown() ? header.address() : header.address().withIp(link.remoteIp());
    }

    private void onWrongNode(BusLink link, ClusterMember dialled, @Nullable ClusterMember answered) {
        if (link.wasDialledByName()) {
            links.close(link);
            return;
        }
        NodeAddress address = dialled.address();
        context.log().warning("Another node answers at " + address + ", the address of " + dialled);
        links.move(dialled, address.withIp(""));
        if (answered != null && !context.topology().isMyself(answered) && !isAnswering(answered)) {
            links.move(answered, address);
        }
    }

    private @Nullable ClusterMember finishHandshake(BusLink link, Header header) {
        NodeId id = header.sender();
        NodeAddress dialled = handshakes.finish(link);
        ClusterMember member = context.topology().find(id);
        if (dialled == null || context.topology().isMyself(member) || (member == null && !hasRoom())) {
            links.close(link);
            return null;
        }
        // The client ports come from the header, because only the peer knows which of them is for TLS.
        NodeAddress address = new NodeAddress(
                dialled.ip(),
                header.address().port(),
                dialled.busPort(),
                header.address().otherPort());
        if (member == null) {
            bans.readmit(id);
            member = add(id, address);
        }
        // For a node that is already known, the handshake repairs its address.
        links.close(member.contact().outbound);
        member.setAddress(address);
        member.contact().outbound = link;
        link.setPeer(member);
        link.countHeartbeat();
        heartbeats.ping(member);
        return member;
    }

    private @Nullable ClusterMember admit(NodeId id, NodeAddress address) {
        if (!hasRoom()) {
            return null;
        }
        bans.readmit(id);
        return add(id, address);
    }

    /** Adds a node that a member gossips about. */
    void discover(GossipEntry entry) {
        boolean reachable = entry.address().isKnown() && !entry.hasAny(NodeFlags.NO_ADDRESS | NodeFlags.HANDSHAKE);
        if (bans.admits(entry) && reachable && hasRoom()) {
            links.connect(add(entry.id(), entry.address()));
        }
    }

    /** Takes the address at which a peer reaches a member that this node cannot reach. */
    void relocate(ClusterMember member, GossipEntry entry) {
        boolean peerReachesIt = !entry.isDown() && entry.address().isKnown() && entry.pongAt() != 0;
        boolean lost = member.isFailedOrSuspected() || (member.contact().inbound == null && entry.pingSentAt() == 0);
        if (peerReachesIt && lost && !isAnswering(member)) {
            links.move(member, entry.address());
        }
    }

    private static boolean isAnswering(ClusterMember member) {
        BusLink link = member.contact().outbound;
        return link != null && link.heartbeats() > 0 && !member.isSuspected();
    }

    private ClusterMember add(NodeId id, NodeAddress address) {
        context.log().notice("Node " + id + " at " + address + " joins the cluster");
        ClusterMember member = context.topology().add(id, address);
        member.contact().needsIntroduction = true;
        return member;
    }

    private boolean hasRoom() {
        if (context.topology().isFull()) {
            context.log().warning("Not adding a node: the limit is " + Topology.MAX_MEMBERS);
        }
        return !context.topology().isFull();
    }

    public void forget(ClusterMember member) {
        RefusedException.refuseIf(context.topology().isMyself(member), "I tried hard but I can't forget myself...");
        RefusedException.refuseIf(context.myself().isReplicaOf(member), "Can't forget my master!");
        bans.ban(member.id());
        remove(member);
        context.announce();
    }

    /** Forgets a node that this one knows only by its id. */
    public void forgetUnknown(NodeId id) {
        bans.ban(id);
        context.announce();
    }

    /** Forgets a node because a peer has announced its ban. */
    void adoptBan(NodeId id, long secondsLeft) {
        ClusterMember myself = context.myself();
        if (!id.equals(myself.id()) && !id.equals(myself.primaryId()) && bans.adopt(id, secondsLeft)) {
            ClusterMember member = context.topology().find(id);
            if (member != null) {
                remove(member);
            }
        }
    }

    public void forgetEveryone() {
        List.copyOf(context.topology().peers()).forEach(this::remove);
        handshakes.clear();
        bans.clear();
    }

    private void remove(ClusterMember member) {
        context.log().notice("Forgetting node " + member);
        links.close(member.contact().outbound);
        links.close(member.contact().inbound);
        context.topology().remove(member);
    }
}
