package dev.redshank.operator.plan;

import static java.util.Objects.requireNonNull;

import dev.redshank.common.lease.LeaseTimings;
import dev.redshank.operator.topology.ObservedTopology;
import dev.redshank.operator.topology.PodState;
import dev.redshank.operator.topology.ServerState;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Decides who gets the primary's lease in a cluster of one shard, where the operator is the tie-breaker. That primary
 * serves only while all its replicas follow it, or under a lease. It gets one only when no other node can still have
 * one.
 */
public final class LeaseGrantor {
    /** A new owner waits one second longer than the lease, because the old owner's clock may run slower than ours. */
    private static final long TAKEOVER_WAIT_MS = LeaseTimings.GRANTED_MS + 1000;

    /**
     * By run id, the time from which each present owner may have a lease. A restarted operator has no entries, and so
     * waits.
     */
    private final Map<String, Long> trustedFrom = new HashMap<>();

    /** Returns the primaries whose lease may be renewed. The time must be monotonic, and read after the observation. */
    public List<ServerState> leaseHolders(ObservedTopology topology, long nowMs) {
        List<ServerState> owners = topology.owners();
        trustedFrom
                .keySet()
                .retainAll(owners.stream().map(owner -> owner.info().runId()).toList());
        for (ServerState owner : owners) {
            trustedFrom.merge(
                    owner.info().runId(), hasNoRival(topology, owner) ? nowMs : nowMs + TAKEOVER_WAIT_MS, Math::min);
        }
        // During a scale-in to one shard, leases start early so that the last primary has one before it needs it.
        boolean needed = topology.voterCount() == 1 || topology.desired().shards() == 1;
        return owners.stream()
                .filter(owner ->
                        needed && requireNonNull(trustedFrom.get(owner.info().runId())) <= nowMs)
                .toList();
    }

    private static boolean hasNoRival(ObservedTopology topology, ServerState owner) {
        boolean holdsLease = owner.info()
                .lease()
                .filter(lease -> lease.leftMs() > LeaseTimings.AFTER_ELECTION_MS)
                .isPresent();
        return holdsLease
                || (topology.unresponsivePods(owner.shard()).stream().allMatch(PodState::isConfirmedStopped)
                        && topology.nodes(owner.shard()).stream()
                                .allMatch(node -> node.equals(owner)
                                        || node.claimedSlots().isEmpty()));
    }
}
