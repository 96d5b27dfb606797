package dev.redshank.cluster.membership;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.core.Context;
import dev.redshank.cluster.core.Messenger;
import dev.redshank.cluster.topology.BusLink;
import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.Member;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.Topology;
import java.util.Map;

/** Suspects peers that do not answer (PFAIL), and declares them failed once most voters agree (FAIL). */
public final class FailureDetector {
    /** How many node timeouts a report counts for, and a failed primary stays failed for its replicas to act. */
    private static final int VALIDITY_TIMEOUTS = 2;

    private final Context context;
    private final Messenger messenger;
    private final Heartbeats heartbeats;
    private final Links links;
    private long tickedAtMs;

    public FailureDetector(Context context, Messenger messenger, Heartbeats heartbeats, Links links) {
        this.context = context;
        this.messenger = messenger;
        this.heartbeats = heartbeats;
        this.links = links;
        this.tickedAtMs = context.nowMs();
    }

    /** {@code intervalMs} is how often this is meant to be called. */
    public void tick(long intervalMs) {
        // After a stall of its own this node has answers waiting unread, so it judges nobody.
        boolean stalled = context.elapsedMs(tickedAtMs) > 2 * intervalMs + context.nodeTimeoutMs() / 2;
        tickedAtMs = context.nowMs();
        boolean news = false;
        for (Member peer : context.topology().peers()) {
            expireReports(peer);
            if (!stalled && !peer.isFailedOrSuspected() && isSilent(peer.contact())) {
                suspect(peer, "it has not answered within the node timeout");
                news = true;
            }
        }
        if (news) {
            tellVoters();
        }
    }

    private boolean isSilent(Contact contact) {
        // Any traffic is a sign of life, since a pong may be queued behind published messages.
        return contact.pingSentAtMs != Contact.NEVER
                && context.elapsedMs(Math.max(contact.pingSentAtMs, contact.heardAtMs)) > context.nodeTimeoutMs();
    }

    /** A crashed process is not a slow one: its links close, and then its port refuses connections. */
    public void onOutboundLost(BusLink link, Member peer, boolean refused) {
        Contact contact = peer.contact();
        if (link.heartbeats() > 0) {
            contact.wasDisconnected = true;
            links.connect(peer);
        } else if (!link.remoteIp().isEmpty()) {
            contact.turnedAwayAtMs = context.nowMs();
        } else if (refused && contact.wasDisconnected && !link.wasDialledByName()) {
            if (context.settings().fastFailover() && !peer.isFailedOrSuspected() && hasSuccessor(peer)) {
                suspect(peer, "its bus port refuses connections");
                tellVoters();
            }
        }
    }

    private boolean hasSuccessor(Member peer) {
        return peer.isVoter()
                && context.topology().replicasOf(peer).stream()
                        .anyMatch(replica -> !replica.isFailedOrSuspected()
                                && !replica.isNoFailover()
                                && (context.topology().isMyself(replica) || replica.contact().replicationOffset > 0));
    }

    private void suspect(Member peer, String reason) {
        context.log().notice("Node " + peer + " may be down: " + reason);
        peer.contact().suspected = true;
        failIfAgreed(peer);
    }

    private void tellVoters() {
        if (context.myself().isVoter()) {
            context.topology().peers().stream()
                    .filter(peer -> peer.isVoter() && !peer.isFailedOrSuspected())
                    .forEach(heartbeats::ping);
        }
    }

    void onReport(Member reporter, Member subject, boolean down) {
        if (down && reporter.isVoter()) {
            subject.contact().failureReports.put(reporter.id(), context.nowMs());
            failIfAgreed(subject);
        } else {
            subject.contact().failureReports.remove(reporter.id());
        }
    }

    private void failIfAgreed(Member peer) {
        if (!peer.contact().suspected) {
            return;
        }
        expireReports(peer);
        Topology topology = context.topology();
        Map<NodeId, Long> reports = peer.contact().failureReports;
        if (topology.countVoters(voter -> topology.isMyself(voter) || reports.containsKey(voter.id()))
                >= topology.quorum()) {
            fail(peer, "a majority agrees");
            messenger.broadcast(new Body.Fail(peer.id()), 0);
        }
    }

    public void onVerdict(Member sender, Body.Fail verdict) {
        Member failed = context.topology().find(verdict.node());
        if (failed == null || context.topology().isMyself(failed)) {
            return;
        }
        if (!failed.isFailed()) {
            fail(failed, "says " + sender);
        } else if (failed.equals(sender)) {
            failed.contact().failedAtMs = context.nowMs();
        }
    }

    private void fail(Member peer, String reason) {
        context.log().notice("Node " + peer + " has failed: " + reason);
        peer.setFailed(true);
        peer.contact().suspected = false;
        peer.contact().failedAtMs = context.nowMs();
    }

    /** The peer has answered on the link that this node dialled. */
    public void onPong(Member peer) {
        Contact contact = peer.contact();
        contact.pongAtMs = context.nowMs();
        contact.pingSentAtMs = Contact.NEVER;
        contact.suspected = false;
        contact.wasDisconnected = false;
        boolean awaitsReplacement = peer.isVoter()
                && context.elapsedMs(contact.failedAtMs) <= VALIDITY_TIMEOUTS * context.nodeTimeoutMs()
                && !context.topology().replicasOf(peer).stream().allMatch(FailureDetector::hasNoData);
        if (peer.isFailed() && !awaitsReplacement) {
            context.log().notice("Node " + peer + " is reachable again");
            peer.setFailed(false);
        }
    }

    private static boolean hasNoData(Member replica) {
        return replica.contact().heardAtMs != Contact.NEVER && replica.contact().replicationOffset == 0;
    }

    private void expireReports(Member peer) {
        long validityMs = VALIDITY_TIMEOUTS * context.nodeTimeoutMs();
        peer.contact().failureReports.values().removeIf(atMs -> context.elapsedMs(atMs) > validityMs);
    }
}
