package dev.redshank.cluster.protocol;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Message;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.ClusterEffect;
import dev.redshank.cluster.core.MessageCounts;
import dev.redshank.cluster.core.ProtocolEnvironment;
import dev.redshank.cluster.durability.Leadership;
import dev.redshank.cluster.membership.Handshakes;
import dev.redshank.cluster.migration.Moves;
import dev.redshank.cluster.topology.BusLink;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.LinkEnd;
import dev.redshank.cluster.topology.NodesWriter;
import dev.redshank.cluster.topology.Topology;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The cluster protocol of one node, free of I/O. Each method takes one input; what has to be done about it is then
 * collected from {@link #pollEffect}, and must be done before the next input. {@link StoreGate} does that.
 */
public final class ClusterProtocol {
    private static final long TICK_MS = 100;
    private static final long CATCH_UP_TICK_MS = 2;

    private final Components components;
    private final ClusterContext context;
    private final Inbox inbox;
    private final ClusterAdmin admin;
    private final MessageCounts received = new MessageCounts();
    private long tickedAtMs = Contact.NEVER;

    /** The node's data must be loaded by now. */
    public ClusterProtocol(Topology topology, ProtocolEnvironment environment) {
        components = new Components(topology, environment);
        context = components.context;
        inbox = new Inbox(components);
        admin = new ClusterAdmin(components);
        components.membership.refreshMyself();
        settle();
    }

    /** Applies the directives that describe this node now, instead of at the next tick. */
    public void refreshMyself() {
        components.membership.refreshMyself();
        settle();
    }

    /** Lets time pass. Call it every {@link #tickIntervalMs}. */
    public void tick() {
        components.role.observe();
        if (context.elapsedMs(tickedAtMs) >= TICK_MS / 2) {
            tickedAtMs = context.nowMs();
            components.membership.refreshMyself();
            components.bans.tick();
            components.recentImports.tick();
            components.openSlots.tick();
            components.releasedSlots.tick();
            components.handshakes.tick();
            components.links.tick();
            components.heartbeats.tick();
            components.failures.tick(TICK_MS);
            components.handover.tick();
            components.lease.tick();
            components.replicaMigration.tick();
            components.moves.tick();
            components.leadership.tick();
        }
        settle();
    }

    /**
     * The time until the next tick, which is short while clients wait for a failover. Any input can change it.
     */
    public long tickIntervalMs() {
        return components.manualFailover.isCatchingUp()
                        || components.handover.isDraining()
                        || components.leadership.isWaitingForLease()
                ? CATCH_UP_TICK_MS
                : TICK_MS;
    }

    public BusLink onAccepted(String localIp, String remoteIp) {
        BusLink link = new BusLink(true, context.nowMs());
        link.markConnected(localIp, remoteIp);
        return link;
    }

    public void onConnected(BusLink link, String localIp, String remoteIp) {
        if (!link.isClosed()) {
            link.markConnected(localIp, remoteIp);
            components.membership.onConnected(link);
            settle();
        }
    }

    /** A link has closed or a dial has failed. */
    public void onClosed(BusLink link, LinkEnd end) {
        if (link.isClosed()) {
            return;
        }
        components.links.detach(link);
        ClusterMember peer = link.peer();
        if (peer != null) {
            if (!link.isInbound()) {
                components.moves.setCapable(peer, false);
            }
            components.failures.onLinkLost(link, peer, end);
            settle();
        }
    }

    public void onMessage(BusLink link, Message message) {
        if (!link.isClosed()) {
            received.count(message.body().type());
            components.role.observe();
            inbox.receive(link, message);
            settle();
        }
    }

    public void administer(Consumer<ClusterAdmin> request) {
        components.role.observe();
        request.accept(admin);
        settle();
    }

    /** Passes a message to every peer or, if it is sharded, to the rest of this node's shard. */
    public void publish(Body.Publish publish) {
        Topology topology = context.topology();
        ClusterMember primary = topology.primaryOrSelf(topology.myself());
        for (ClusterMember peer : topology.peers()) {
            if (!publish.sharded() || topology.primaryOrSelf(peer).equals(primary)) {
                components.messenger.send(peer, publish);
            }
        }
    }

    /** Tells the peers that this node is busy and has not failed. It changes no state. */
    public void keepAlive() {
        components.heartbeats.keepAlive();
    }

    /** Lets each component react to what the input has changed. */
    private void settle() {
        components.restartGuard.advance();
        components.manualFailover.advance();
        components.election.advance();
        components.promotion.advance();
        components.moves.advance();
        components.role.reconcile();
        components.handover.advance();
        components.leadership.advance(components.restartGuard.isHolding() || components.handover.isUnderWay());
        components.health.update(
                components.restartGuard.isHolding() || components.failures.isCutOff(), components.lease.endsAtMs());
        if (context.takeAnnouncement()) {
            components.heartbeats.announce();
        }
    }

    @Nullable
    ClusterEffect pollEffect() {
        return context.pollEffect();
    }

    public Topology topology() {
        return context.topology();
    }

    /** The moves, for reading only. Changes go through {@link #administer}. */
    public Moves moves() {
        return components.moves;
    }

    public Leadership leadership() {
        return components.leadership;
    }

    /** When the lease ends, or {@link Long#MAX_VALUE} for a node that needs none. */
    public long leaseEndsAtMs() {
        return components.lease.endsAtMs();
    }

    public NodesWriter nodesWriter() {
        return new NodesWriter(context.topology(), context.unixOffsetMs());
    }

    public List<Handshakes.Pending> handshakes() {
        return components.handshakes.pending();
    }

    /** Whether {@code cluster_state} is ok. */
    public boolean isOk() {
        return components.health.isOk();
    }

    /** Whether this is a restarted primary that must not let replicas copy it yet. */
    public boolean isRecovering() {
        return components.restartGuard.isHolding();
    }

    /** Whether the node at the primary's address has proved to be the primary, and so may be copied. */
    public boolean isPrimaryVerified() {
        ClusterMember primary = context.myPrimary();
        BusLink link = primary == null ? null : primary.contact().outbound;
        return link != null && link.heartbeats() > 0 && components.leadership.mayFollowPrimary();
    }

    public boolean canHandOver() {
        return !isRecovering() && components.handover.bestSuccessor().isPresent();
    }

    /** The replication offset that peers are told. */
    public long advertisedOffset() {
        return components.role.advertisedOffset();
    }

    public MessageCounts sent() {
        return components.messenger.sent();
    }

    public MessageCounts received() {
        return received;
    }
}
