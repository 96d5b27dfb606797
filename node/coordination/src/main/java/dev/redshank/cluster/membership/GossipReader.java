package dev.redshank.cluster.membership;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Extensions;
import dev.redshank.cluster.bus.GossipEntry;
import dev.redshank.cluster.bus.Header;
import dev.redshank.cluster.bus.NodeFlags;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.ExternalAddress;
import dev.redshank.cluster.topology.NodeId;

/** Applies what a member's heartbeat says about itself and about others. */
public final class GossipReader {
    private static final long MAX_CLOCK_SKEW_MS = 500;

    private final ClusterContext context;
    private final Membership membership;
    private final FailureDetector failures;

    public GossipReader(ClusterContext context, Membership membership, FailureDetector failures) {
        this.context = context;
        this.membership = membership;
        this.failures = failures;
    }

    public void read(ClusterMember sender, Header header, Body.Heartbeat heartbeat) {
        sender.setNoFailover((header.nodeFlags() & NodeFlags.NO_FAILOVER) != 0);
        readExtensions(sender, heartbeat.extensions());
        heartbeat.gossip().forEach(entry -> readEntry(sender, entry));
    }

    private void readExtensions(ClusterMember sender, Extensions extensions) {
        sender.setHostname(extensions.hostname());
        if (extensions.external() != null) {
            sender.setExternal(ExternalAddress.parse(extensions.external()));
        }
        NodeId shardId = extensions.shardId();
        if (shardId != null) {
            sender.contact().readsExtensions = true;
            sender.setHumanName(extensions.humanName());
            if (sender.isPrimary()) {
                context.topology().setShardId(sender, shardId);
            }
        }
        extensions.bans().forEach((id, secondsLeft) -> {
            if (!id.equals(sender.id())) {
                membership.adoptBan(id, secondsLeft);
            }
        });
    }

    private void readEntry(ClusterMember sender, GossipEntry entry) {
        ClusterMember subject = context.topology().find(entry.id());
        if (subject == null) {
            // A sender that does not dial this node may have forgotten it, and then this node must not join its peers.
            if (sender.contact().inbound != null) {
                membership.discover(entry);
            }
        } else if (!context.topology().isMyself(subject) && !subject.equals(sender)) {
            failures.onReport(sender, subject, entry.isDown());
            borrowPong(subject.contact(), entry);
            membership.relocate(subject, entry);
        }
    }

    /**
     * Takes over the time of a recent pong that a peer has had. That saves a ping, and so traffic in large clusters.
     */
    private void borrowPong(Contact contact, GossipEntry entry) {
        long pongAtMs = entry.pongAt() * 1000 - context.unixOffsetMs();
        if (!entry.isDown()
                && contact.pingSentAtMs == Contact.NEVER
                && contact.failureReports.isEmpty()
                && pongAtMs > contact.pongAtMs
                && pongAtMs <= context.nowMs() + MAX_CLOCK_SKEW_MS) {
            contact.pongAtMs = pongAtMs;
        }
    }
}
