package dev.redshank.cluster.core;

import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.common.slots.SlotSet;
import dev.redshank.log.Log;

/** Decides {@code cluster_state}: whether this node may serve keys. */
public final class ClusterHealth {
    private static final long MIN_STALL_MS = 500;
    private static final long MIN_REJOIN_DELAY_MS = 500;
    private static final long MAX_REJOIN_DELAY_MS = 5000;

    private final ClusterContext context;
    private long inMinorityAtMs = Contact.NEVER;
    private long trustedUntilMs = Long.MAX_VALUE;
    private long leaseEndsAtMs = Long.MAX_VALUE;
    private boolean ok;

    public ClusterHealth(ClusterContext context) {
        this.context = context;
    }

    public boolean isOk() {
        return ok && !hasStalled() && holdsLease();
    }

    /** A primary is {@code inDoubt} just after a restart, and while the others may be replacing it. */
    public void update(boolean inDoubt, long newLeaseEndsAtMs) {
        leaseEndsAtMs = newLeaseEndsAtMs;
        Topology topology = context.topology();
        boolean majority = topology.reachesQuorum();
        if ((!majority && topology.voterCount() > 0) || hasStalled()) {
            inMinorityAtMs = context.nowMs();
        }
        boolean replaceable = context.myself().isVoter() && context.myself().wantsReplicas();
        trustedUntilMs =
                replaceable ? context.nowMs() + Math.max(MIN_STALL_MS, context.nodeTimeoutMs()) : Long.MAX_VALUE;
        boolean nowOk = majority && !inDoubt && isCovered() && !isRejoining() && holdsLease();
        if (nowOk != ok) {
            ok = nowOk;
            context.log()
                    .write(ok ? Log.Level.NOTICE : Log.Level.WARNING, "Cluster state changed: " + (ok ? "ok" : "fail"));
        }
    }

    /**
     * Whether the process stood still for a node timeout. It may have been replaced since, so it must take no write.
     */
    private boolean hasStalled() {
        return context.nowMs() > trustedUntilMs;
    }

    private boolean holdsLease() {
        return context.nowMs() < leaseEndsAtMs;
    }

    private boolean isCovered() {
        Topology topology = context.topology();
        return !context.settings().requireFullCoverage()
                || (topology.slots().assignedCount() == SlotSet.SLOT_COUNT
                        && topology.failedVoters().isEmpty());
    }

    /** A primary that was in a minority waits before it serves again, to hear whether it has been replaced. */
    private boolean isRejoining() {
        long delayMs = Math.clamp(context.nodeTimeoutMs(), MIN_REJOIN_DELAY_MS, MAX_REJOIN_DELAY_MS);
        return context.myself().isVoter() && context.elapsedMs(inMinorityAtMs) < delayMs;
    }
}
