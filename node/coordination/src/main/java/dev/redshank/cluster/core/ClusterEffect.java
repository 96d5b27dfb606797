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

    record ReplicateFrom(String ip, int port) implements ClusterEffect {}

    /** A forced promotion is an administrator's word that this node's data replaces every other copy. */
    record BecomePrimary(boolean forced) implements ClusterEffect {}

    /** Change the sync-replicas directive. */
    record SetSyncReplicas(int count) implements ClusterEffect {}

    record PauseWrites() implements ClusterEffect {}

    record ResumeWrites() implements ClusterEffect {}

    /** Delete the slot's keys, here and on replicas. */
    record DropSlot(int slot) implements ClusterEffect {}

    record DropAllKeys() implements ClusterEffect {}

    /** Write the record into the data, for replicas and files too, in place of an earlier one of that move. */
    record RecordMove(Move move) implements ClusterEffect {}

    record EraseMove(NodeId id) implements ClusterEffect {}

    /** Write the charter into the data in the same way, and then tell the lead, if there is one. */
    record RecordQuorums(QuorumRecord quorumRecord) implements ClusterEffect {}

    /** Pass a peer's message to this node's subscribers. */
    record Deliver(Body.Publish publish) implements ClusterEffect {}
}
