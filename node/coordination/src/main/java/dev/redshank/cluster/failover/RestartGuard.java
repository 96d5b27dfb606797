package dev.redshank.cluster.failover;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.Messenger;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.Topology;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Stops a restarted primary from wiping a replica that has more than it does. Until it has heard from its replicas
 * the primary serves neither clients nor syncs. If one is ahead, it declares itself failed so that an ordinary
 * election, which Redis nodes understand too, promotes that replica. It does so for a replica that answers late as well,
 * as long as it has written nothing since it started.
 */
public final class RestartGuard {
    private static final long FAIL_INTERVAL_MS = 500;

    /** How many node timeouts to wait for a replica that seems to be loading its data. */
    private static final int LOADING_TIMEOUTS = 20;

    /** A longer gap between two inputs means that this node stalled and could hear no answer, so it is not counted. */
    private static final long STALL_MS = 500;

    private enum Phase {
        /** The primary serves nobody until a majority and its replicas have answered. */
        WAITING,
        /** A replica is ahead, so the primary serves nobody and declares itself failed. */
        YIELDING,
        /** The primary serves, but has written nothing yet, so it can still yield to a replica that answers late. */
        WATCHING,
        /** The node has written since it started, or is not a primary with slots. */
        DONE
    }

    private final ClusterContext context;
    private final Messenger messenger;
    private final Set<NodeId> failedBeforeRestart = new HashSet<>();
    private final long changesAtStart;
    private Phase phase;
    private long advancedAtMs;

    /** How long this node has waited for its replicas while it was running and reached a majority. */
    private long waitedMs;

    private long failSentAtMs = Contact.NEVER;

    public RestartGuard(ClusterContext context, Messenger messenger) {
        this.context = context;
        this.messenger = messenger;
        this.phase = context.myself().isVoter() ? Phase.WAITING : Phase.DONE;
        this.changesAtStart = context.data().changes();
        this.advancedAtMs = context.nowMs();
        context.topology().peers().stream()
                .filter(ClusterMember::isFailed)
                .forEach(peer -> failedBeforeRestart.add(peer.id()));
    }

    public boolean isHolding() {
        return phase == Phase.WAITING || phase == Phase.YIELDING;
    }

    boolean isYielding() {
        return phase == Phase.YIELDING;
    }

    public void advance() {
        if (!context.myself().isVoter()
                || (phase == Phase.WATCHING && context.data().changes() != changesAtStart)) {
            phase = Phase.DONE;
        }
        if (phase == Phase.DONE) {
            return;
        }
        List<ClusterMember> replicas = context.topology().replicasOf(context.myself());
        // In durable mode the prepare phase compares the copies instead, by ballot as well as by offset.
        boolean behind =
                context.settings().syncReplicas() == 0 && replicas.stream().anyMatch(this::isAhead);
        if (behind) {
            yieldToReplica();
        }
        if (isHolding()) {
            boolean majority = hasMajority();
            waitedMs = majority ? waitedMs + Math.min(STALL_MS, context.elapsedMs(advancedAtMs)) : 0;
            if (!behind) {
                phase = !majority || replicas.stream().anyMatch(this::isAwaited) ? Phase.WAITING : Phase.WATCHING;
            }
        }
        advancedAtMs = context.nowMs();
    }

    private void yieldToReplica() {
        if (phase != Phase.YIELDING) {
            phase = Phase.YIELDING;
            context.log().warning("A replica has data that this node lost in its restart; waiting for it to take over");
        }
        if (context.elapsedMs(failSentAtMs) >= FAIL_INTERVAL_MS) {
            failSentAtMs = context.nowMs();
            messenger.broadcast(new Body.Fail(context.myself().id()), 0);
        }
    }

    private boolean isAhead(ClusterMember replica) {
        // A primary's offset stops advancing once its replicas have been gone for long. The offset of a replica that
        // had failed before the restart is therefore not comparable, and it outranks only an empty node.
        boolean outdated =
                failedBeforeRestart.contains(replica.id()) && context.data().keyCount() > 0;
        // Once this node serves syncs, a replica that has copied its empty data reports 1, and is not ahead. A replica
        // that is out of sync reports 1 too, and is ahead of an empty node that nobody has copied.
        boolean isEmptyAndUncopied =
                context.data().keyCount() == 0 && !context.data().isReplicaDataComplete();
        long ownOffset = Math.max(
                isHolding() || isEmptyAndUncopied ? 0 : 1, context.data().replicationOffset());
        return hasAnswered(replica)
                && !outdated
                && !replica.isNoFailover()
                && replica.contact().replicationOffset > ownOffset;
    }

    private boolean isAwaited(ClusterMember replica) {
        boolean loading = context.elapsedMs(replica.contact().turnedAwayAtMs) <= context.nodeTimeoutMs();
        long limitMs = context.nodeTimeoutMs() * (loading ? LOADING_TIMEOUTS : 1);
        return !hasAnswered(replica) && !failedBeforeRestart.contains(replica.id()) && waitedMs <= limitMs;
    }

    private boolean hasMajority() {
        Topology topology = context.topology();
        return topology.countVoters(voter -> topology.isMyself(voter) || hasAnswered(voter)) >= topology.quorum();
    }

    private boolean hasAnswered(ClusterMember peer) {
        Contact contact = peer.contact();
        return contact.heardAtMs != Contact.NEVER
                && (contact.pingSentAtMs == Contact.NEVER
                        || context.elapsedMs(contact.pingSentAtMs) <= context.nodeTimeoutMs());
    }
}
