package dev.redshank.cluster.protocol;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Header;
import dev.redshank.cluster.bus.Message;
import dev.redshank.cluster.bus.MessageType;
import dev.redshank.cluster.core.ClusterEffect;
import dev.redshank.cluster.topology.BusLink;
import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.Member;
import dev.redshank.cluster.topology.Topology;

/** Hands each message to the parts that it concerns. Only members are believed. */
final class Inbox {
    private final Components parts;
    private final Topology topology;

    Inbox(Components parts) {
        this.parts = parts;
        this.topology = parts.context.topology();
    }

    void receive(BusLink link, Message message) {
        Header header = message.header();
        if (message.body() instanceof Body.Heartbeat heartbeat) {
            onHeartbeat(link, header, heartbeat);
            return;
        }
        Member sender = topology.find(header.sender());
        if (sender != null && !topology.isMyself(sender)) {
            onHeader(sender, header);
            onBody(sender, header, message.body());
        }
    }

    private void onHeartbeat(BusLink link, Header header, Body.Heartbeat heartbeat) {
        boolean pong = heartbeat.type() == MessageType.PONG;
        Member sender = pong ? parts.roster.onPong(link, header) : parts.roster.onPing(link, header, heartbeat);
        if (sender != null) {
            onHeader(sender, header);
            parts.claims.onHeartbeat(sender, header);
            if (pong && !link.isInbound()) {
                parts.releasedSlots.onPong(sender);
                parts.lease.onPong(sender);
                parts.failures.onPong(sender);
            }
            parts.gossip.read(sender, header, heartbeat);
        }
        if (!pong) {
            parts.heartbeats.pong(link, sender);
        }
        if (sender != null && link.heartbeats() == 1) {
            parts.messenger.send(link, Body.Private.HELLO, 0);
            parts.messenger.send(link, Body.Private.MOVES_SLOTS, 0);
        }
    }

    private void onHeader(Member sender, Header header) {
        Contact contact = sender.contact();
        contact.heardAtMs = parts.context.nowMs();
        if (header.currentEpoch() >= contact.currentEpoch) {
            contact.currentEpoch = header.currentEpoch();
            contact.replicationOffset = header.replicationOffset();
        }
        topology.raiseCurrentEpoch(Math.max(header.currentEpoch(), header.configEpoch()));
        parts.manualFailover.onHeader(sender, header);
    }

    private void onBody(Member sender, Header header, Body body) {
        switch (body) {
            case Body.Fail verdict -> parts.failures.onVerdict(sender, verdict);
            case Body.Update update -> {
                parts.claims.onUpdate(update);
                parts.releasedSlots.onUpdate(sender, header, update);
            }
            case Body.Publish publish -> parts.context.emit(new ClusterEffect.Deliver(publish));
            case Body.Signal.VOTE_REQUEST -> {
                parts.handover.onVoteRequest(sender);
                parts.election.onRivalRequest(sender);
                parts.voter.onRequest(sender, header);
            }
            case Body.Signal.VOTE -> parts.election.onVote(sender, header);
            case Body.Signal.PAUSE_REQUEST -> parts.handover.onPauseRequest(sender);
            case Body.Private.HAND_OVER -> parts.manualFailover.onHandOver(sender);
            case Body.Private.HELLO -> onHello(sender);
            case Body.Private.MOVES_SLOTS -> parts.moves.setCapable(sender, true);
            case Body.Pledge pledge -> parts.leadership.onMessage(sender, pledge);
            case Body.Handoff step -> parts.moves.onMessage(sender, header, step);
            case Body.Heartbeat _ -> throw new IllegalArgumentException("heartbeats take another path");
        }
    }

    private void onHello(Member sender) {
        Contact contact = sender.contact();
        if (!contact.isRedshank) {
            contact.isRedshank = true;
            contact.readsExtensions = true;
            parts.heartbeats.ping(sender);
        }
    }
}
