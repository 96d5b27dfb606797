package dev.redshank.cluster.failover;

import static dev.redshank.cluster.core.RefusedException.refuseIf;

import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.membership.Heartbeats;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.Contact;
import dev.redshank.common.lease.LeaseTimings;
import java.util.stream.Stream;

/**
 * Keeps a cluster of one shard from having two primaries that serve. No majority can stop the only primary there, so it
 * serves only while its whole shard follows it, or while an outside witness says that it may.
 */
public final class Lease {
    /**
     * The lease that an election gives. It ends before the old primary, which voted, resumes its writes, and is no
     * longer than a witness assumes.
     */
    private static final long AFTER_ELECTION_MS =
            Math.min(LeaseTimings.AFTER_ELECTION_MS, ManualFailover.TIMEOUT_MS - 1000);

    private static final int PINGS_PER_LEASE = 5;

    private final ClusterContext context;
    private final Heartbeats heartbeats;
    private long grantedUntilMs = Contact.NEVER;
    private long promotedAtMs = Contact.NEVER;

    public Lease(ClusterContext context, Heartbeats heartbeats) {
        this.context = context;
        this.heartbeats = heartbeats;
    }

    /** The time after which this node must not serve, unless the lease is renewed. */
    public long endsAtMs() {
        if (!applies()) {
            return Long.MAX_VALUE;
        }
        long followedUntilMs = siblings().mapToLong(this::followsUntilMs).min().orElse(Long.MAX_VALUE);
        return Math.max(grantedUntilMs, followedUntilMs);
    }

    /**
     * Renews the lease from {@code fromMs}, a reading of this node's own clock, so that a grant that is delayed on its
     * way does not last longer.
     */
    public void grant(long fromMs) {
        refuseIf(durationMs() == 0, "cluster-lease is not set");
        refuseIf(!context.myself().isVoter(), "Only a primary with slots can hold the lease");
        refuseIf(fromMs > context.nowMs(), "That time is ahead of this node's cluster_lease_clock");
        refuseIf(siblings().anyMatch(this::isLiveRival), "Another primary of this shard is still connected");
        grantedUntilMs = Math.max(grantedUntilMs, fromMs + durationMs());
    }

    /** Call this before the failure detector sees the pong, because that clears the time of the ping. */
    public void onPong(ClusterMember peer) {
        Contact contact = peer.contact();
        if (peer.isReplicaOf(context.myself())) {
            contact.followedAtMs = Math.max(contact.followedAtMs, contact.pingSentAtMs);
        }
    }

    void onPromoted() {
        promotedAtMs = context.nowMs();
        grantedUntilMs = Contact.NEVER;
    }

    void onElected(long askedAtMs) {
        grantedUntilMs = askedAtMs + Math.min(AFTER_ELECTION_MS, durationMs());
    }

    public void tick() {
        if (applies()) {
            siblings()
                    .filter(peer -> peer.contact().pingSentAtMs == Contact.NEVER)
                    .filter(peer -> context.elapsedMs(peer.contact().followedAtMs) > durationMs() / PINGS_PER_LEASE)
                    .forEach(heartbeats::ping);
        }
    }

    /**
     * How long the peer's answers extend the lease. A peer that names this node as its primary began to do so no
     * earlier than the promotion, so the promotion counts as an answer.
     */
    private long followsUntilMs(ClusterMember peer) {
        return peer.isReplicaOf(context.myself())
                ? Math.max(peer.contact().followedAtMs, promotedAtMs) + durationMs()
                : Contact.NEVER;
    }

    private boolean isLiveRival(ClusterMember peer) {
        Contact contact = peer.contact();
        return peer.isPrimary()
                && (contact.inbound != null || contact.isConnected())
                && context.elapsedMs(contact.heardAtMs) < durationMs();
    }

    private boolean applies() {
        return durationMs() > 0
                && context.myself().isVoter()
                && context.topology().voterCount() == 1;
    }

    private Stream<ClusterMember> siblings() {
        return context.topology().membersOf(context.myself().shardId()).stream()
                .filter(member -> !context.topology().isMyself(member));
    }

    private long durationMs() {
        return context.settings().leaseMs();
    }
}
