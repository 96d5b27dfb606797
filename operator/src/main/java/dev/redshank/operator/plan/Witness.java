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
 * The third voice in a cluster of one shard. Its primary serves only while all its replicas follow it, or under a lease
 * from here. A primary gets one only when no other node can still have one.
 */
public final class Witness {
    /** The second is for clocks that run at different rates. */
    private static final long GAP_MS = Vitals.Lease.LENGTH_MS + 1000;

    /** The lease that a node gives itself for winning an election, before the old primary is known to have stepped down. */
    private static final long PROVISIONAL_MS = 4000;

    /** By run id: from when each present owner may have a lease. A new process knows nothing, and so waits. */
    private final Map<String, Long> trustedFrom = new HashMap<>();

    /** Those to give a lease. The time is monotonic, and taken after the observation. */
    public List<Node> leaseholders(Topology topology, long nowMs) {
        List<Node> owners = topology.owners();
        trustedFrom
                .keySet()
                .retainAll(owners.stream().map(owner -> owner.vitals().runId()).toList());
        for (Node owner : owners) {
            trustedFrom.merge(owner.vitals().runId(), hasNoRival(topology, owner) ? nowMs : nowMs + GAP_MS, Math::min);
        }
        // The last shard of a scale-in has its lease before it needs it.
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
