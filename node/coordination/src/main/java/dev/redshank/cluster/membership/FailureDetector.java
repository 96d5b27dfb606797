package dev.redshank.cluster.membership;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.Messenger;
import dev.redshank.cluster.topology.BusLink;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.LinkEnd;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.Topology;
import java.util.Iterator;
import java.util.Map;

/** Suspects peers that do not answer (PFAIL), and declares them failed once most voters agree (FAIL). */
public final class FailureDetector {
    /**
     * For how many node timeouts a failure report counts, and a failed primary stays failed so that a replica can act.
     */
    private static final int VALIDITY_TIMEOUTS = 2;

    /** How long a link that has closed may take to come back before its peer counts as lost. */
    private static final long REDIAL_MS = 100;

    /** A primary counts itself as isolated one tick early, because it checks only once in a tick. */
    private static final long SILENCE_MARGIN_MS = 100;

    private final ClusterContext context;
    private final Heartbeats heartbeats;
    private final Links links;
    private final FailBroadcasts failBroadcasts;
    private long tickedAtMs;
    private boolean toldSinceTick;
    private boolean hasNews;
    private boolean cutOff;

    public FailureDetector(ClusterContext context, Messenger messenger, Heartbeats heartbeats, Links links) {
        this.context = context;
        this.heartbeats = heartbeats;
        this.links = links;
        this.failBroadcasts = new FailBroadcasts(context, messenger);
        this.tickedAtMs = context.nowMs();
    }

    /** {@code intervalMs} is how often this is meant to be called. */
    public void tick(long intervalMs) {
        // After a stall of its own this node has unread answers waiting, so it suspects nobody in this tick.
        boolean stalled = context.elapsedMs(tickedAtMs) > 2 * intervalMs + context.nodeTimeoutMs() / 2;
        tickedAtMs = context.nowMs();
        for (ClusterMember peer : context.topology().peers()) {
            expireReports(peer);
            if (!stalled && !peer.isFailedOrSuspected() && isSilent(peer.contact())) {
                suspect(peer, "it has not answered within the node timeout");
            }
        }
        toldSinceTick = false;
        tellVoters();
        failBroadcasts.tick();
        reviewOwnLinks();
    }

    private boolean isSilent(Contact contact) {
        // Any traffic is a sign of life, since a pong may be queued behind published messages.
        return contact.pingSentAtMs != Contact.NEVER
                && context.elapsedMs(Math.max(contact.pingSentAtMs, contact.heardAtMs)) > context.nodeTimeoutMs();
    }

    /**
     * Detects a crash without waiting for the node timeout. The kernel closes both links of a crashed process and then
     * refuses connections to its port, which does not happen to a slow one.
     */
    public void onLinkLost(BusLink link, ClusterMember peer, LinkEnd end) {
        Contact contact = peer.contact();
        if (link.heartbeats() > 0) {
            contact.closedInOrder |= end == LinkEnd.END_OF_STREAM;
            if (!link.isInbound()) {
                contact.disconnectedAtMs = context.nowMs();
                links.connect(peer);
            }
        } else if (!link.isInbound() && !link.remoteIp().isEmpty()) {
            contact.turnedAwayAtMs = context.nowMs();
        } else if (end == LinkEnd.REFUSED && !link.wasDialledByName()) {
            contact.refusedDial = contact.disconnectedAtMs != Contact.NEVER;
        }
        boolean crashed = contact.closedInOrder && contact.refusedDial && contact.inbound == null;
        if (crashed && !peer.isFailedOrSuspected() && isReplacedAtOnce(peer)) {
            suspect(peer, "it has closed its links, and its bus port refuses connections");
            tellVoters();
        }
        reviewOwnLinks();
    }

    /**
     * Whether a majority may be replacing this primary, which must then stop serving before their election ends. They
     * count the node timeout from when they last heard it, and do not wait at all if a stopped proxy looks like its
     * crash.
     */
    public boolean isCutOff() {
        return cutOff;
    }

    private void reviewOwnLinks() {
        Topology topology = context.topology();
        // A replica that is only suspected still counts, because the other nodes may reach it although this one cannot.
        boolean replaceable = context.myself().isVoter()
                && topology.replicasOf(context.myself()).stream()
                        .anyMatch(replica -> !replica.isFailed() && !replica.isNoFailover());
        cutOff = replaceable && topology.countVoters(this::isLost) >= topology.quorum();
    }

    private boolean isLost(ClusterMember voter) {
        Contact contact = voter.contact();
        boolean disconnected = contact.refusedDial
                || (contact.disconnectedAtMs != Contact.NEVER
                        && context.elapsedMs(contact.disconnectedAtMs) > REDIAL_MS);
        // A ping leaves within half the timeout of the last pong. The voter is silent only if that ping is overdue too,
        // so that a stall of this node does not count against it.
        long limitMs = context.nodeTimeoutMs() - SILENCE_MARGIN_MS;
        boolean silent = contact.pingSentAtMs != Contact.NEVER
                && context.elapsedMs(contact.heardAtMs) > limitMs
                && context.elapsedMs(contact.pingSentAtMs) > Math.max(REDIAL_MS, limitMs / 2 - SILENCE_MARGIN_MS);
        return voter.isSuspected()
                || silent
                || (disconnected && context.settings().fastFailover());
    }

    private boolean isReplacedAtOnce(ClusterMember peer) {
        return context.settings().fastFailover()
                && peer.isVoter()
                && context.topology().replicasOf(peer).stream()
                        .anyMatch(replica -> !replica.isFailedOrSuspected()
                                && !replica.isNoFailover()
                                && (context.topology().isMyself(replica) || replica.contact().replicationOffset > 0));
    }

    private void suspect(ClusterMember peer, String reason) {
        context.log().notice("Node " + peer + " may be down: " + reason);
        context.topology().setSuspected(peer, true);
        // Earlier reports may be about an outage that has ended. A primary that is cut off would count them, and on its
        // return have its successor replaced. The voters repeat the reports that still hold when they are told.
        peer.contact().failureReports.clear();
        hasNews = true;
        failIfAgreed(peer);
    }

    /**
     * Pings the voters with the new suspicions. It does so at most once in a tick, so that the loss of many nodes costs
     * one round of pings.
     */
    private void tellVoters() {
        if (!hasNews || toldSinceTick) {
            return;
        }
        hasNews = false;
        toldSinceTick = true;
        if (context.myself().isVoter()) {
            context.topology().peers().stream()
                    .filter(peer -> peer.isVoter() && !peer.isFailedOrSuspected())
                    .forEach(heartbeats::ping);
        }
    }

    void onReport(ClusterMember reporter, ClusterMember subject, boolean down) {
        if (down && reporter.isVoter()) {
            subject.contact().failureReports.putLast(reporter.id(), context.nowMs());
            failIfAgreed(subject);
        } else {
            subject.contact().failureReports.remove(reporter.id());
        }
    }

    private void failIfAgreed(ClusterMember peer) {
        Topology topology = context.topology();
        Map<NodeId, Long> reports = peer.contact().failureReports;
        if (!peer.isSuspected() || reports.size() + 1 < topology.quorum()) {
            return;
        }
        expireReports(peer);
        if (topology.countVoters(voter -> topology.isMyself(voter) || reports.containsKey(voter.id()))
                >= topology.quorum()) {
            fail(peer, "a majority agrees");
            failBroadcasts.schedule(peer);
        }
    }

    public void onFailMessage(ClusterMember sender, Body.Fail message) {
        ClusterMember failed = context.topology().find(message.node());
        if (failed == null || context.topology().isMyself(failed)) {
            return;
        }
        failBroadcasts.onHeard(failed);
        if (!failed.isFailed()) {
            fail(failed, "says " + sender);
        } else if (failed.equals(sender)) {
            failed.contact().failedAtMs = context.nowMs();
        }
    }

    private void fail(ClusterMember peer, String reason) {
        context.log().notice("Node " + peer + " has failed: " + reason);
        peer.setFailed(true);
        context.topology().setSuspected(peer, false);
        peer.contact().failedAtMs = context.nowMs();
    }

    /** The peer has answered on the link that this node dialled. */
    public void onPong(ClusterMember peer) {
        Contact contact = peer.contact();
        contact.pongAtMs = context.nowMs();
        contact.pingSentAtMs = Contact.NEVER;
        context.topology().setSuspected(peer, false);
        contact.forgetDisconnection();
        if (cutOff) {
            reviewOwnLinks();
        }
        boolean awaitsReplacement = peer.isVoter()
                && context.elapsedMs(contact.failedAtMs) <= VALIDITY_TIMEOUTS * context.nodeTimeoutMs()
                && !context.topology().replicasOf(peer).stream().allMatch(FailureDetector::hasNoData);
        if (peer.isFailed() && !awaitsReplacement) {
            context.log().notice("Node " + peer + " is reachable again");
            peer.setFailed(false);
        }
    }

    private static boolean hasNoData(ClusterMember replica) {
        return replica.contact().heardAtMs != Contact.NEVER && replica.contact().replicationOffset == 0;
    }

    private void expireReports(ClusterMember peer) {
        long validityMs = VALIDITY_TIMEOUTS * context.nodeTimeoutMs();
        Iterator<Long> oldestFirst = peer.contact().failureReports.values().iterator();
        while (oldestFirst.hasNext() && context.elapsedMs(oldestFirst.next()) > validityMs) {
            oldestFirst.remove();
        }
    }
}
