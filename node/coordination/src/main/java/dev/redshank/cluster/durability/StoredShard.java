package dev.redshank.cluster.durability;

import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.DurableShard;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.Topology;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Reads and changes the {@link DurableShard} in nodes.conf. Like all of that file, it is on disk before a message leaves. */
final class StoredShard {
    private final ClusterContext context;

    StoredShard(ClusterContext context) {
        this.context = context;
    }

    /**
     * Stores every member of the shard. A node that starts without the record cannot tell who has acknowledged writes.
     */
    void assumeWholeShard(int syncReplicas) {
        Topology topology = context.topology();
        store(
                syncReplicas,
                topology.membersOf(context.myself().shardId()).stream().map(ClusterMember::id));
    }

    /** The stored record, or an empty one if the stored record is another shard's. */
    DurableShard get() {
        DurableShard stored = context.topology().durableShard();
        NodeId shard = context.myself().shardId();
        return stored != null && stored.shard().equals(shard) ? stored : new DurableShard(shard, 0, List.of());
    }

    int syncReplicas() {
        return context.topology().durableShard() == null ? 0 : get().syncReplicas();
    }

    List<NodeId> members() {
        return get().members();
    }

    void setSyncReplicas(int count) {
        if (count != syncReplicas()) {
            store(count, members().stream());
        }
    }

    void add(NodeId id) {
        if (!members().contains(id)) {
            store(syncReplicas(), Stream.concat(members().stream(), Stream.of(id)));
        }
    }

    void removeIf(Predicate<NodeId> gone) {
        if (members().stream().anyMatch(gone)) {
            store(syncReplicas(), members().stream().filter(gone.negate()));
        }
    }

    private void store(int syncReplicas, Stream<NodeId> members) {
        ClusterMember myself = context.myself();
        List<NodeId> others = members.filter(id -> !id.equals(myself.id())).toList();
        context.topology().setDurableShard(new DurableShard(myself.shardId(), syncReplicas, others));
    }
}
