package dev.redshank.operator.plan;

import dev.redshank.operator.topology.ObservedTopology;
import dev.redshank.operator.topology.PeerView;
import dev.redshank.operator.topology.PodState;
import dev.redshank.operator.topology.ServerState;
import java.util.List;
import java.util.Optional;

/** Keeps the nodes' member lists correct, and each node in the shard that its pod belongs to. */
final class MembershipRules {
    private static final int MAX_MEET_REQUESTS = 256;

    private MembershipRules() {}

    /** Plans CLUSTER MEET, which both joins a new node and corrects the address of a known one. */
    static Optional<Step> meet(ObservedTopology topology) {
        List<Step.MeetRequest> requests = topology.nodes().stream()
                .flatMap(from -> topology.nodes().stream()
                        .filter(to -> needsMeet(from, to))
                        .map(to -> new Step.MeetRequest(from, to)))
                .limit(MAX_MEET_REQUESTS)
                .toList();
        return requests.isEmpty() ? Optional.empty() : Optional.of(new Step.Meet(requests));
    }

    private static boolean needsMeet(ServerState from, ServerState to) {
        if (from.id().equals(to.id())
                || from.view().handshakes().contains(to.pod().ip())) {
            return false;
        }
        PeerView known = from.view().peers().get(to.id());
        if (known != null) {
            return !known.ip().equals(to.pod().ip());
        }
        // When neither node knows the other, one MEET is enough, so only the lower pod sends it.
        return to.view().peers().containsKey(from.id())
                || from.pod().index().compareTo(to.pod().index()) < 0;
    }

    static Optional<Step> addReplica(ObservedTopology topology) {
        for (int shard : topology.shards()) {
            Optional<Step> step = topology.primary(shard)
                    .flatMap(primary -> topology.nodes(shard).stream()
                            .filter(node -> shouldReplicate(topology, node, primary))
                            .findFirst()
                            .map(node -> new Step.Replicate(node, primary)));
            if (step.isPresent()) {
                return step;
            }
        }
        return Optional.empty();
    }

    private static boolean shouldReplicate(ObservedTopology topology, ServerState node, ServerState primary) {
        PeerView known = node.view().peers().get(primary.id());
        if (known == null || known.primaryId() != null || node.replicates(primary.id())) {
            return false;
        }
        if (topology.isAhead(node.pod())) {
            return false;
        }
        if (!node.claimedSlots().isEmpty()
                || !node.view().openSlots().isEmpty()
                || topology.replicatesAbsentOwner(node)) {
            return false;
        }
        return node.info().keys() == 0 || topology.isStable();
    }

    /**
     * Resets one replica of a shard that has neither slots nor a primary, because such a shard cannot hold an election.
     */
    static Optional<Step> provideEmptyPrimary(ObservedTopology topology) {
        return topology.shards().stream()
                .filter(shard -> needsPrimary(topology, shard) && topology.isAccountedFor(shard))
                .map(topology::nodes)
                .filter(nodes -> nodes.stream().noneMatch(ServerState::isPrimary))
                .flatMap(List::stream)
                .filter(node -> node.info().keys() == 0 || (topology.hasFullCoverage() && topology.isConverged()))
                .findFirst()
                .map(Step.Reset::new);
    }

    private static boolean needsPrimary(ObservedTopology topology, int shard) {
        return topology.desired().keeps(shard)
                || topology.unfinishedMigration()
                        .filter(migration -> migration.toShard() == shard)
                        .isPresent();
    }

    /**
     * Forgets a node that is gone. A forgotten id is banned for good, so its pod must have answered with another id,
     * and no volume may still hold it.
     */
    static Optional<Step> forgetDeparted(ObservedTopology topology) {
        if (ScalingRules.vacatedVolumes(topology).findAny().isPresent()) {
            return Optional.empty();
        }
        return topology.nodes().stream()
                .flatMap(node -> node.view().peers().values().stream())
                .filter(peer -> topology.node(peer.id()).isEmpty()
                        && topology.slotsOf(peer.id()).isEmpty())
                .filter(peer -> topology.replicasOf(peer.id()).isEmpty())
                .filter(peer -> podsThatMayBe(topology, peer).isEmpty())
                .findFirst()
                .map(peer -> topology.isConverged() ? forget(topology, peer.id()) : Planner.WAIT_FOR_AGREEMENT);
    }

    /**
     * The unresponsive pods that could still be this peer. For a quorum member only its own shard's pods count, because
     * it holds up that shard's writes until it is forgotten.
     */
    private static List<PodState> podsThatMayBe(ObservedTopology topology, PeerView peer) {
        return topology.quorums()
                .shardOf(peer.id())
                .map(topology::unresponsivePods)
                .orElseGet(topology::unresponsivePods);
    }

    static Step forget(ObservedTopology topology, String id) {
        return new Step.Forget(
                id,
                topology.nodes().stream()
                        .filter(node -> node.view().peers().containsKey(id))
                        .toList());
    }
}
