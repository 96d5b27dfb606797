package dev.redshank.cluster.membership;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.core.Context;
import dev.redshank.cluster.core.Messenger;
import dev.redshank.cluster.topology.BusLink;
import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.Member;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.Topology;
import java.util.Iterator;
import java.util.Map;

/** Suspects peers that do not answer (PFAIL), and declares them failed once most voters agree (FAIL). */
public final class FailureDetector {
    /** How many node timeouts a report counts for, and a failed primary stays failed for its replicas to act. */
    private static final int VALIDITY_TIMEOUTS = 2;

    private final Context context;
    private final Heartbeats heartbeats;
    private final Links links;
    private final Verdicts verdicts;
    private long tickedAtMs;
    private boolean toldSinceTick;
    private boolean hasNews;

    public FailureDetector(Context context, Messenger messenger, Heartbeats heartbeats, Links links) {
        this.context = context;
        this.heartbeats = heartbeats;
        this.links = links;
        this.verdicts = new Verdicts(context, messenger);
        this.tickedAtMs = context.nowMs();
    }

    /** {@code intervalMs} is how often this is meant to be called. */
    public void tick(long intervalMs) {
        // After a stall of its own this node has answers waiting unread, so it judges nobody.
        boolean stalled = context.elapsedMs(tickedAtMs) > 2 * intervalMs + context.nodeTimeoutMs() / 2;
        tickedAtMs = context.nowMs();
        for (Member peer : context.topology().peers()) {
            expireReports(peer);
            if (!stalled && !peer.isFailedOrSuspected() && isSilent(peer.contact())) {
                suspect(peer, "it has not answered within the node timeout");
            }
        }
        toldSinceTick = false;
        tellVoters();
        verdicts.tick();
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
        context.topology().setSuspected(peer, true);
        hasNews = true;
        failIfAgreed(peer);
    }

    /** Once in a tick at most, so that the loss of many nodes costs one round of pings and not one for each. */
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

    void onReport(Member reporter, Member subject, boolean down) {
        if (down && reporter.isVoter()) {
            subject.contact().failureReports.putLast(reporter.id(), context.nowMs());
            failIfAgreed(subject);
        } else {
            subject.contact().failureReports.remove(reporter.id());
        }
    }

    private void failIfAgreed(Member peer) {
        Topology topology = context.topology();
        Map<NodeId, Long> reports = peer.contact().failureReports;
        if (!peer.isSuspected() || reports.size() + 1 < topology.quorum()) {
            return;
        }
        expireReports(peer);
        if (topology.countVoters(voter -> topology.isMyself(voter) || reports.containsKey(voter.id()))
                >= topology.quorum()) {
            fail(peer, "a majority agrees");
            verdicts.spread(peer);
        }
    }

    public void onVerdict(Member sender, Body.Fail verdict) {
        Member failed = context.topology().find(verdict.node());
        if (failed == null || context.topology().isMyself(failed)) {
            return;
        }
        verdicts.onHeard(failed);
        if (!failed.isFailed()) {
            fail(failed, "says " + sender);
        } else if (failed.equals(sender)) {
            failed.contact().failedAtMs = context.nowMs();
        }
    }

    private void fail(Member peer, String reason) {
        context.log().notice("Node " + peer + " has failed: " + reason);
        peer.setFailed(true);
        context.topology().setSuspected(peer, false);
        peer.contact().failedAtMs = context.nowMs();
    }

    /** The peer has answered on the link that this node dialled. */
    public void onPong(Member peer) {
        Contact contact = peer.contact();
        contact.pongAtMs = context.nowMs();
        contact.pingSentAtMs = Contact.NEVER;
        context.topology().setSuspected(peer, false);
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
        Iterator<Long> oldestFirst = peer.contact().failureReports.values().iterator();
        while (oldestFirst.hasNext() && context.elapsedMs(oldestFirst.next()) > validityMs) {
            oldestFirst.remove();
        }
    }
}
