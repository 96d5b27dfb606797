package dev.redshank.operator.plan;

import dev.redshank.operator.topology.Node;
import dev.redshank.operator.topology.Peer;
import dev.redshank.operator.topology.Pod;
import dev.redshank.operator.topology.Topology;
import java.util.List;
import java.util.Optional;

/** Keeps the nodes' member lists correct, and each node in the shard that its pod belongs to. */
final class Membership {
    private static final int MAX_INTRODUCTIONS = 256;

    private Membership() {}

    /** Plans CLUSTER MEET, which both joins a new node and corrects the address of a known one. */
    static Optional<Step> introduce(Topology topology) {
        List<Step.Introduction> introductions = topology.nodes().stream()
                .flatMap(from -> topology.nodes().stream()
                        .filter(to -> needsIntroduction(from, to))
                        .map(to -> new Step.Introduction(from, to)))
                .limit(MAX_INTRODUCTIONS)
                .toList();
        return introductions.isEmpty() ? Optional.empty() : Optional.of(new Step.Meet(introductions));
    }

    private static boolean needsIntroduction(Node from, Node to) {
        if (from.id().equals(to.id())
                || from.view().handshakes().contains(to.pod().ip())) {
            return false;
        }
        Peer known = from.view().peers().get(to.id());
        if (known != null) {
            return !known.ip().equals(to.pod().ip());
        }
        // When neither node knows the other, one MEET is enough, so only the lower pod sends it.
        return to.view().peers().containsKey(from.id())
                || from.pod().seat().compareTo(to.pod().seat()) < 0;
    }

    static Optional<Step> attachReplica(Topology topology) {
        for (int shard : topology.shards()) {
            Optional<Step> step = topology.primary(shard)
                    .flatMap(primary -> topology.nodes(shard).stream()
                            .filter(node -> shouldAttach(topology, node, primary))
                            .findFirst()
                            .map(node -> new Step.Attach(node, primary)));
            if (step.isPresent()) {
                return step;
            }
        }
        return Optional.empty();
    }

    private static boolean shouldAttach(Topology topology, Node node, Node primary) {
        Peer known = node.view().peers().get(primary.id());
        if (known == null || known.primaryId() != null || node.follows(primary.id())) {
            return false;
        }
        if (topology.isAhead(node.pod())) {
            return false;
        }
        if (!node.claimedSlots().isEmpty() || !node.view().openSlots().isEmpty() || topology.followsAbsentOwner(node)) {
            return false;
        }
        return node.vitals().keys() == 0 || topology.isSettled();
    }

    /**
     * Resets one replica of a shard that has neither slots nor a primary, because such a shard cannot hold an election.
     */
    static Optional<Step> provideEmptyPrimary(Topology topology) {
        return topology.shards().stream()
                .filter(shard -> needsPrimary(topology, shard) && topology.isAccountedFor(shard))
                .map(topology::nodes)
                .filter(nodes -> nodes.stream().noneMatch(Node::isPrimary))
                .flatMap(List::stream)
                .filter(node -> node.vitals().keys() == 0 || (topology.isWhole() && topology.isAgreed()))
                .findFirst()
                .map(Step.Detach::new);
    }

    private static boolean needsPrimary(Topology topology, int shard) {
        return topology.goal().keeps(shard)
                || topology.unfinishedTransfer()
                        .filter(transfer -> transfer.toShard() == shard)
                        .isPresent();
    }

    /**
     * Forgets a node that is gone. A forgotten id is banned for good, so its pod must have answered with another id,
     * and no volume may still hold it.
     */
    static Optional<Step> forgetDeparted(Topology topology) {
        if (Sizing.vacatedVolumes(topology).findAny().isPresent()) {
            return Optional.empty();
        }
        return topology.nodes().stream()
                .flatMap(node -> node.view().peers().values().stream())
                .filter(peer -> topology.node(peer.id()).isEmpty()
                        && topology.slotsOf(peer.id()).isEmpty())
                .filter(peer -> topology.followers(peer.id()).isEmpty())
                .filter(peer -> podsThatMayBe(topology, peer).isEmpty())
                .findFirst()
                .map(peer -> topology.isAgreed() ? forget(topology, peer.id()) : Planner.WAIT_FOR_AGREEMENT);
    }

    /**
     * The unresponsive pods that could still be this peer. For a quorum member only its own shard's pods count, because
     * it holds up that shard's writes until it is forgotten.
     */
    private static List<Pod> podsThatMayBe(Topology topology, Peer peer) {
        return topology.quorums().shardOf(peer.id()).map(topology::silentPods).orElseGet(topology::silentPods);
    }

    static Step forget(Topology topology, String id) {
        return new Step.Forget(
                id,
                topology.nodes().stream()
                        .filter(node -> node.view().peers().containsKey(id))
                        .toList());
    }
}
