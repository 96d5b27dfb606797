package dev.redshank.cluster.protocol;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Header;
import dev.redshank.cluster.bus.Message;
import dev.redshank.cluster.bus.MessageType;
import dev.redshank.cluster.core.ClusterEffect;
import dev.redshank.cluster.topology.BusLink;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.Topology;

/** Hands each message to the components that it concerns. Of a node that is not a member, only heartbeats are read. */
final class Inbox {
    private final Components components;
    private final Topology topology;

    Inbox(Components components) {
        this.components = components;
        this.topology = components.context.topology();
    }

    void receive(BusLink link, Message message) {
        Header header = message.header();
        if (message.body() instanceof Body.Heartbeat heartbeat) {
            onHeartbeat(link, header, heartbeat);
            return;
        }
        ClusterMember sender = topology.find(header.sender());
        if (sender != null && !topology.isMyself(sender)) {
            onHeader(sender, header);
            onBody(sender, header, message.body());
        }
    }

    private void onHeartbeat(BusLink link, Header header, Body.Heartbeat heartbeat) {
        boolean pong = heartbeat.type() == MessageType.PONG;
        ClusterMember sender = pong
                ? components.membership.onPong(link, header)
                : components.membership.onPing(link, header, heartbeat);
        if (sender != null) {
            onHeader(sender, header);
            components.claims.onHeartbeat(sender, header);
            if (pong && !link.isInbound()) {
                components.releasedSlots.onPong(sender);
                components.lease.onPong(sender);
                components.failures.onPong(sender);
            }
            components.gossip.read(sender, header, heartbeat);
        }
        if (!pong) {
            components.heartbeats.pong(link, sender);
        }
        if (sender != null && link.heartbeats() == 1) {
            components.messenger.send(link, Body.Private.HELLO, 0);
            components.messenger.send(link, Body.Private.MOVES_SLOTS, 0);
        }
    }

    private void onHeader(ClusterMember sender, Header header) {
        Contact contact = sender.contact();
        contact.heardAtMs = components.context.nowMs();
        if (header.currentEpoch() >= contact.currentEpoch) {
            contact.currentEpoch = header.currentEpoch();
            contact.replicationOffset = header.replicationOffset();
        }
        topology.raiseCurrentEpoch(Math.max(header.currentEpoch(), header.configEpoch()));
        components.manualFailover.onHeader(sender, header);
    }

    private void onBody(ClusterMember sender, Header header, Body body) {
        switch (body) {
            case Body.Fail fail -> components.failures.onFailMessage(sender, fail);
            case Body.Update update -> {
                components.claims.onUpdate(update);
                components.releasedSlots.onUpdate(sender, header, update);
            }
            case Body.Publish publish -> components.context.emit(new ClusterEffect.Deliver(publish));
            case Body.Signal.VOTE_REQUEST -> {
                components.handover.onVoteRequest(sender);
                components.election.onRivalRequest(sender);
                components.voter.onRequest(sender, header);
            }
            case Body.Signal.VOTE -> components.election.onVote(sender, header);
            case Body.Signal.PAUSE_REQUEST -> components.handover.onPauseRequest(sender);
            case Body.Private.HAND_OVER -> components.manualFailover.onHandOver(sender);
            case Body.Private.HELLO -> onHello(sender);
            case Body.Private.MOVES_SLOTS -> components.moves.setCapable(sender, true);
            case Body.PaxosMessage paxos -> onPaxos(sender, paxos);
            case Body.Handoff step -> components.moves.onMessage(sender, header, step);
            case Body.Heartbeat _ -> throw new IllegalArgumentException("heartbeats take another path");
        }
    }

    private void onPaxos(ClusterMember sender, Body.PaxosMessage message) {
        components.leadership.onMessage(sender, message);
        // A prepare phase waits for every member of its quorums that it does not know to be forgotten.
        if (message.kind() == Body.PaxosMessage.Kind.PREPARE) {
            components.bans.remindOfAll();
        }
    }

    private void onHello(ClusterMember sender) {
        Contact contact = sender.contact();
        if (!contact.isRedshank) {
            contact.isRedshank = true;
            contact.readsExtensions = true;
            components.heartbeats.ping(sender);
        }
    }
}
