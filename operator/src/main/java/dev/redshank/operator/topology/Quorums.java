package dev.redshank.operator.topology;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Answers questions about the shards' write quorums in durable mode. */
public record Quorums(Topology topology) {
    /**
     * The replicas whose acknowledgements count for the primary's writes. Outside durable mode, all that are in sync.
     */
    public List<Node> confirmers(Node primary) {
        Commitment leader = primary.vitals().commitment();
        return topology.syncedReplicas(primary).stream()
                .filter(replica -> !leader.isOn()
                        || (leader.names(replica.id())
                                && replica.vitals().commitment().vouches()))
                .toList();
    }

    /**
     * Whether the shard takes writes though too few acknowledging replicas answered us, which means that a member we
     * cannot reach is acknowledging them.
     */
    public boolean leansOnUnseenMember(int shard) {
        return topology.owner(shard)
                .filter(owner -> owner.vitals().commitment().isOn()
                        && !owner.vitals().commitment().refusesWrites())
                .filter(owner -> confirmers(owner).size() < topology.goal().syncReplicas())
                .isPresent();
    }

    /** Says why the shard refuses writes, or why its quorum is not yet made of exactly its pods. */
    Optional<String> ailment(Node owner) {
        Commitment leader = owner.vitals().commitment();
        if (leader.refusesWrites()) {
            return Optional.of(owner.name() + " refuses writes: its sync_replicas_state is " + leader.state());
        }
        List<Node> members = topology.nodes(owner.shard());
        Set<String> ids = members.stream().map(Node::id).collect(Collectors.toSet());
        boolean complete = leader.quorums().size() == 1
                && leader.quorums().getFirst().members().equals(ids)
                && confirmers(owner).size() == members.size() - 1;
        return !leader.isOn() || complete
                ? Optional.empty()
                : Optional.of("The quorum of shard " + owner.shard() + " is not yet made of its pods");
    }

    /** Whether every slot owner waits for as many replicas as the spec says. */
    public boolean matchSpec() {
        int wanted = topology.goal().syncReplicas();
        return topology.owners().stream()
                .map(owner -> owner.vitals().commitment())
                .allMatch(leader -> wanted == 0
                        ? !leader.isOn()
                        : leader.quorums().size() == 1
                                && leader.quorums().getFirst().replicas() == wanted);
    }

    /** The value to give sync-replicas: the spec's, unless raising it now would stop some shard's writes. */
    public int syncReplicasToSet(int inForce) {
        int wanted = topology.goal().syncReplicas();
        boolean enough = topology.absentOwners().isEmpty()
                && topology.owners().stream()
                        .allMatch(owner -> topology.syncedReplicas(owner).size() >= wanted);
        return wanted <= inForce || enough ? wanted : inForce;
    }

    /**
     * Whether the caught-up members that answered intersect every write quorum, so that one has each acknowledged
     * write.
     */
    public boolean canProve(Node heir) {
        List<Commitment.Quorum> quorums = heir.vitals().commitment().quorums();
        return !quorums.isEmpty()
                && quorums.stream()
                        .allMatch(quorum -> vouching(quorum) >= quorum.members().size() - quorum.replicas());
    }

    private long vouching(Commitment.Quorum quorum) {
        return quorum.members().stream()
                .flatMap(id -> topology.node(id).stream())
                .filter(node -> node.vitals().commitment().vouches())
                .count();
    }

    /** The shard whose quorum has this node as a member. */
    public Optional<Integer> shardOf(String id) {
        return topology.owners().stream()
                .filter(owner -> owner.vitals().commitment().names(id))
                .map(Node::shard)
                .findFirst();
    }
}
