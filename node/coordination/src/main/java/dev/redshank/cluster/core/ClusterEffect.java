package dev.redshank.cluster.core;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Message;
import dev.redshank.cluster.topology.BusLink;
import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.cluster.topology.NodeId;

/** Something that the protocol wants done. Only {@link Send} has to wait until the topology is stored. */
public sealed interface ClusterEffect {
    record Send(BusLink link, Message message) implements ClusterEffect {}

    record Dial(BusLink link, NodeAddress address) implements ClusterEffect {}

    record Close(BusLink link) implements ClusterEffect {}

    record ReplicateFrom() implements ClusterEffect {}

    /**
     * The promotion is {@code forced} if an administrator has decided that this node's data replaces every other copy.
     */
    record BecomePrimary(boolean forced) implements ClusterEffect {}

    /** Change the sync-replicas directive. */
    record SetSyncReplicas(int count) implements ClusterEffect {}

    /** Sets sync-replicas-zones to 2, as the shard has it. */
    record RequireTwoZones() implements ClusterEffect {}

    record PauseWrites() implements ClusterEffect {}

    record ResumeWrites() implements ClusterEffect {}

    /** Delete the slot's keys, here and on replicas. */
    record DropSlot(int slot) implements ClusterEffect {}

    record DropAllKeys() implements ClusterEffect {}

    /** Write the move's record into the data, so that replicas and files get it too. It replaces any earlier one. */
    record RecordMove(Move move) implements ClusterEffect {}

    record EraseMove(NodeId id) implements ClusterEffect {}

    /**
     * Write the quorum record into the data as a move's is written, and then tell the leader state, if there is one.
     */
    record RecordQuorums(QuorumRecord quorumRecord) implements ClusterEffect {}

    /** Pass a peer's message to this node's subscribers. */
    record Deliver(Body.Publish publish) implements ClusterEffect {}
}
