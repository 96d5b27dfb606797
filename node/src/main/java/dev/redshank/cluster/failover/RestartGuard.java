package dev.redshank.cluster.failover;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.core.Context;
import dev.redshank.cluster.core.Messenger;
import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.Member;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.Topology;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Stops a restarted primary from wiping a replica that has more than it does. Until it has heard from its replicas
 * the primary serves neither clients nor syncs. If one is ahead, it declares itself failed so that an ordinary
 * election, which Redis nodes understand too, promotes that replica.
 */
public final class RestartGuard {
    private static final long VERDICT_INTERVAL_MS = 500;

    /** How many node timeouts to wait for a replica that seems to be loading its data. */
    private static final int LOADING_TIMEOUTS = 20;

    private final Context context;
    private final Messenger messenger;
    private final Set<NodeId> failedBeforeRestart = new HashSet<>();
    private boolean holding;
    private boolean yielding;
    private long withoutMajorityAtMs;
    private long verdictAtMs = Contact.NEVER;

    public RestartGuard(Context context, Messenger messenger) {
        this.context = context;
        this.messenger = messenger;
        this.holding = context.myself().isVoter();
        this.withoutMajorityAtMs = context.nowMs();
        context.topology().peers().stream()
                .filter(Member::isFailed)
                .forEach(peer -> failedBeforeRestart.add(peer.id()));
    }

    public boolean isHolding() {
        return holding;
    }

    boolean isYielding() {
        return holding && yielding;
    }

    public void advance() {
        holding &= context.myself().isVoter();
        if (!holding) {
            return;
        }
        List<Member> replicas = context.topology().replicasOf(context.myself());
        // In durable mode the bid for the lead compares the data, and by more than offsets.
        boolean behind =
                context.settings().syncReplicas() == 0 && replicas.stream().anyMatch(this::isAhead);
        if (behind && !yielding) {
            context.log().warning("A replica has data that this node lost in its restart; waiting for it to take over");
        }
        yielding = behind;
        if (yielding && context.elapsedMs(verdictAtMs) >= VERDICT_INTERVAL_MS) {
            verdictAtMs = context.nowMs();
            messenger.broadcast(new Body.Fail(context.myself().id()), 0);
        }
        if (!hasMajority()) {
            withoutMajorityAtMs = context.nowMs();
        } else if (!yielding) {
            holding = replicas.stream().anyMatch(this::isAwaited);
        }
    }

    private boolean isAhead(Member replica) {
        // Offsets stop counting once replicas have been gone for long, so such a replica beats only an empty node.
        boolean outdated =
                failedBeforeRestart.contains(replica.id()) && context.data().keyCount() > 0;
        return hasAnswered(replica)
                && !outdated
                && !replica.isNoFailover()
                && replica.contact().replicationOffset > context.data().replicationOffset();
    }

    private boolean isAwaited(Member replica) {
        boolean loading = context.elapsedMs(replica.contact().turnedAwayAtMs) <= context.nodeTimeoutMs();
        long patienceMs = context.nodeTimeoutMs() * (loading ? LOADING_TIMEOUTS : 1);
        return !hasAnswered(replica)
                && !failedBeforeRestart.contains(replica.id())
                && context.elapsedMs(withoutMajorityAtMs) <= patienceMs;
    }

    private boolean hasMajority() {
        Topology topology = context.topology();
        return topology.countVoters(voter -> topology.isMyself(voter) || hasAnswered(voter)) >= topology.quorum();
    }

    private boolean hasAnswered(Member peer) {
        Contact contact = peer.contact();
        return contact.heardAtMs != Contact.NEVER
                && (contact.pingSentAtMs == Contact.NEVER
                        || context.elapsedMs(contact.pingSentAtMs) <= context.nodeTimeoutMs());
    }
}
