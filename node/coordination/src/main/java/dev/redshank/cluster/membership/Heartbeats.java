package dev.redshank.cluster.membership;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Extensions;
import dev.redshank.cluster.bus.GossipEntry;
import dev.redshank.cluster.bus.MessageType;
import dev.redshank.cluster.bus.NodeFlags;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.Messenger;
import dev.redshank.cluster.topology.BusLink;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.ExternalAddress;
import dev.redshank.cluster.topology.Topology;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Composes PING, PONG and MEET, and decides when to ping whom. */
public final class Heartbeats {
    private static final long RANDOM_PING_INTERVAL_MS = 1000;
    private static final long REPEAT_AFTER_MS = 1000;
    private static final int RANDOM_PING_CANDIDATES = 5;
    private static final int MIN_GOSSIP_ENTRIES = 3;

    private final ClusterContext context;
    private final Messenger messenger;
    private final Bans bans;
    private long repeatAtMs = Long.MAX_VALUE;
    private long randomPingAtMs = Contact.NEVER;

    public Heartbeats(ClusterContext context, Messenger messenger, Bans bans) {
        this.context = context;
        this.messenger = messenger;
        this.bans = bans;
    }

    public void ping(ClusterMember peer) {
        ping(peer, 0);
    }

    public void ping(ClusterMember peer, int messageFlags) {
        Contact contact = peer.contact();
        if (contact.outbound != null && contact.isConnected()) {
            if (contact.pingSentAtMs == Contact.NEVER) {
                contact.pingSentAtMs = context.nowMs();
            }
            messenger.send(contact.outbound, compose(MessageType.PING, peer), messageFlags);
        }
    }

    /** Answers a ping. An unknown sender learns who this node is, and nothing about its cluster. */
    public void pong(BusLink link, @Nullable ClusterMember peer) {
        Body pong = peer == null
                ? new Body.Heartbeat(MessageType.PONG, List.of(), Extensions.NONE)
                : compose(MessageType.PONG, peer);
        messenger.send(link, pong, 0);
    }

    void meet(BusLink link) {
        link.markMeetSent();
        messenger.send(link, compose(MessageType.MEET, link.peer()), 0);
    }

    /**
     * Tells every peer this node's state without asking for an answer, and again a little later. An older packet on a
     * pair's other link can undo the first, and in a large cluster the next heartbeat between them is minutes away.
     */
    public void announce() {
        repeatAtMs = context.nowMs() + REPEAT_AFTER_MS;
        tellPeers();
    }

    /** Tells every peer that this node is alive. It has no gossip, because a busy node's view of the others is stale. */
    public void keepAlive() {
        for (ClusterMember peer : context.topology().peers()) {
            messenger.send(peer, new Body.Heartbeat(MessageType.PONG, List.of(), extensions(peer)));
        }
    }

    private void tellPeers() {
        context.topology().peers().forEach(peer -> messenger.send(peer, compose(MessageType.PONG, peer)));
    }

    public void tick() {
        if (context.nowMs() >= repeatAtMs) {
            repeatAtMs = Long.MAX_VALUE;
            tellPeers();
        }
        List<ClusterMember> peers = context.topology().peers();
        if (!peers.isEmpty() && context.elapsedMs(randomPingAtMs) >= RANDOM_PING_INTERVAL_MS) {
            randomPingAtMs = context.nowMs();
            Stream.generate(() -> peers.get(context.random().nextInt(peers.size())))
                    .limit(RANDOM_PING_CANDIDATES)
                    .filter(Heartbeats::isIdle)
                    .min(Comparator.comparingLong(peer -> peer.contact().pongAtMs))
                    .ifPresent(this::ping);
        }
        for (ClusterMember peer : peers) {
            if (isIdle(peer)
                    && context.elapsedMs(peer.contact().pongAtMs)
                            > context.settings().pingIntervalMs()) {
                ping(peer);
            }
        }
    }

    private static boolean isIdle(ClusterMember peer) {
        return peer.contact().isConnected() && peer.contact().pingSentAtMs == Contact.NEVER;
    }

    private Body compose(MessageType type, @Nullable ClusterMember receiver) {
        return new Body.Heartbeat(type, gossip(receiver), extensions(receiver));
    }

    private Extensions extensions(@Nullable ClusterMember receiver) {
        ClusterMember myself = context.myself();
        // Redis 7.0 logs a warning for each extension other than the hostname.
        return receiver != null && receiver.contact().readsExtensions
                ? new Extensions(
                        myself.hostname(),
                        myself.humanName(),
                        myself.shardId(),
                        bans.announcements(),
                        external(receiver))
                : new Extensions(myself.hostname(), "", null, Map.of(), null);
    }

    /** The external address goes to Redshank peers only, because Redis and Valkey would log a warning each time. */
    private @Nullable String external(ClusterMember receiver) {
        return receiver.contact().isRedshank
                ? context.myself().external().map(ExternalAddress::toString).orElse("")
                : null;
    }

    /**
     * Chooses every suspected or readmitted node, every failed primary, and a tenth of the cluster from a random place
     * on. A failed primary is included until it is replaced, in case its replica missed the FAIL message.
     */
    private List<GossipEntry> gossip(@Nullable ClusterMember receiver) {
        Topology topology = context.topology();
        Set<ClusterMember> chosen = new LinkedHashSet<>(topology.suspects());
        chosen.addAll(topology.failedVoters());
        chosen.addAll(bans.readmitted());
        chosen.remove(receiver);
        List<ClusterMember> peers = topology.peers();
        int wanted = chosen.size() + Math.max(MIN_GOSSIP_ENTRIES, peers.size() / 10);
        int first = context.random().nextInt(Math.max(1, peers.size()));
        for (int i = 0; i < peers.size() && chosen.size() < wanted; i++) {
            ClusterMember peer = peers.get((first + i) % peers.size());
            if (!peer.equals(receiver)
                    && peer.address().isKnown()
                    && (peer.contact().isConnected() || peer.isVoter())) {
                chosen.add(peer);
            }
        }
        return chosen.stream().map(this::entry).toList();
    }

    private GossipEntry entry(ClusterMember peer) {
        int flags = NodeFlags.of(peer)
                | (peer.address().isKnown() ? 0 : NodeFlags.NO_ADDRESS)
                | (bans.isReadmitted(peer.id()) ? NodeFlags.MEET : 0);
        Contact contact = peer.contact();
        return new GossipEntry(
                peer.id(), peer.address(), flags, unixSeconds(contact.pingSentAtMs), unixSeconds(contact.pongAtMs));
    }

    private long unixSeconds(long monotonicMs) {
        return monotonicMs == Contact.NEVER ? 0 : (monotonicMs + context.unixOffsetMs()) / 1000;
    }
}
