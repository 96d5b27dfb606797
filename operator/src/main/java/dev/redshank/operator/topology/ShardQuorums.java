package dev.redshank.operator.topology;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Answers questions about the shards' write quorums in durable mode. */
public record ShardQuorums(ObservedTopology topology) {
    /**
     * The replicas whose acknowledgements count for the primary's writes. Outside durable mode, all that are in sync.
     */
    public List<ServerState> ackingReplicas(ServerState primary) {
        DurabilityInfo durability = primary.info().durability();
        return topology.syncedReplicas(primary).stream()
                .filter(replica -> !durability.isOn()
                        || (durability.hasMember(replica.id())
                                && replica.info().durability().caughtUp()))
                .toList();
    }

    /**
     * Whether the shard takes writes though too few acknowledging replicas or zones answered us, which means that a member we
     * cannot reach is acknowledging them.
     */
    public boolean dependsOnUnreachableMember(int shard) {
        return topology.owner(shard)
                .filter(owner -> owner.info().durability().isOn()
                        && !owner.info().durability().refusesWrites())
                .filter(owner ->
                        ackingReplicas(owner).size() < topology.desired().syncReplicas()
                                || !topology.zones().suffice(topology.zones().members(owner)))
                .isPresent();
    }

    /** Says why the shard refuses writes, or why its quorum is not yet made of exactly its pods. */
    Optional<String> healthProblem(ServerState owner) {
        DurabilityInfo durability = owner.info().durability();
        if (durability.refusesWrites()) {
            return Optional.of(owner.name() + " refuses writes: its sync_replicas_state is " + durability.state());
        }
        List<ServerState> members = topology.nodes(owner.shard());
        Set<String> ids = members.stream().map(ServerState::id).collect(Collectors.toSet());
        boolean complete = durability.quorums().size() == 1
                && durability.quorums().getFirst().members().equals(ids)
                && !durability.quorums().getFirst().lacksAZone()
                && ackingReplicas(owner).size() == members.size() - 1;
        return !durability.isOn() || complete
                ? Optional.empty()
                : Optional.of("The quorum of shard " + owner.shard() + " is not yet made of its pods");
    }

    /** Whether every slot owner waits for as many replicas and zones as the spec says. */
    public boolean matchSpec() {
        int wanted = topology.desired().syncReplicas();
        return topology.owners().stream()
                .map(owner -> owner.info().durability())
                .allMatch(durability -> wanted == 0
                        ? !durability.isOn()
                        : durability.quorums().size() == 1
                                && durability.quorums().getFirst().replicas() == wanted
                                && durability.quorums().getFirst().zones()
                                        == topology.desired().zones());
    }

    /** The value to give sync-replicas: the spec's, unless raising it now would stop some shard's writes. */
    public int syncReplicasToSet(int current) {
        int wanted = topology.desired().syncReplicas();
        boolean enough = topology.absentOwners().isEmpty()
                && topology.owners().stream()
                        .allMatch(owner -> topology.syncedReplicas(owner).size() >= wanted);
        return wanted <= current || enough ? wanted : current;
    }

    /**
     * Whether the caught-up members that answered intersect every write quorum, so that one has each acknowledged
     * write.
     */
    public boolean hasReadQuorum(ServerState candidate) {
        List<DurabilityInfo.Quorum> quorums = candidate.info().durability().quorums();
        return !quorums.isEmpty() && quorums.stream().noneMatch(quorum -> quorum.canCommit(id -> !isCaughtUp(id)));
    }

    private boolean isCaughtUp(String id) {
        return topology.node(id)
                .filter(node -> node.info().durability().caughtUp())
                .isPresent();
    }

    /** The shard whose quorum has this node as a member. */
    public Optional<Integer> shardOf(String id) {
        return topology.owners().stream()
                .filter(owner -> owner.info().durability().hasMember(id))
                .map(ServerState::shard)
                .findFirst();
    }
}
