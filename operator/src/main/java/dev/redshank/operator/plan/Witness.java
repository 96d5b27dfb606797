package dev.redshank.operator.plan;

import static java.util.Objects.requireNonNull;

import dev.redshank.operator.topology.Node;
import dev.redshank.operator.topology.Pod;
import dev.redshank.operator.topology.Topology;
import dev.redshank.operator.topology.Vitals;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Decides who gets the primary's lease in a cluster of one shard, where the operator is the tie-breaker. That primary
 * serves only while all its replicas follow it, or under a lease. It gets one only when no other node can still have
 * one.
 */
public final class Witness {
    /** A new owner waits one second longer than the lease, because the old owner's clock may run slower than ours. */
    private static final long GAP_MS = Vitals.Lease.LENGTH_MS + 1000;

    /** The lease that a node gives itself for winning an election, before the old primary is known to have stepped down. */
    private static final long PROVISIONAL_MS = 4000;

    /**
     * By run id, the time from which each present owner may have a lease. A restarted operator has no entries, and so
     * waits.
     */
    private final Map<String, Long> trustedFrom = new HashMap<>();

    /** Returns the primaries whose lease may be renewed. The time must be monotonic, and read after the observation. */
    public List<Node> leaseholders(Topology topology, long nowMs) {
        List<Node> owners = topology.owners();
        trustedFrom
                .keySet()
                .retainAll(owners.stream().map(owner -> owner.vitals().runId()).toList());
        for (Node owner : owners) {
            trustedFrom.merge(owner.vitals().runId(), hasNoRival(topology, owner) ? nowMs : nowMs + GAP_MS, Math::min);
        }
        // During a scale-in to one shard, leases start early so that the last primary has one before it needs it.
        boolean needed = topology.voterCount() == 1 || topology.goal().shards() == 1;
        return owners.stream()
                .filter(owner ->
                        needed && requireNonNull(trustedFrom.get(owner.vitals().runId())) <= nowMs)
                .toList();
    }

    private static boolean hasNoRival(Topology topology, Node owner) {
        boolean holdsLease = owner.vitals()
                .lease()
                .filter(lease -> lease.leftMs() > PROVISIONAL_MS)
                .isPresent();
        return holdsLease
                || (topology.silentPods(owner.shard()).stream().allMatch(Pod::isConfirmedStopped)
                        && topology.nodes(owner.shard()).stream()
                                .allMatch(node -> node.equals(owner)
                                        || node.claimedSlots().isEmpty()));
    }
}
