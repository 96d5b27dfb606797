package dev.redshank.cluster.core;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Message;
import dev.redshank.cluster.topology.BusLink;
import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.cluster.topology.NodeId;

/** Something that the protocol wants done. Only {@link Send} has to wait until the topology is stored. */
public sealed interface Effect {
    record Send(BusLink link, Message message) implements Effect {}

    record Dial(BusLink link, NodeAddress address) implements Effect {}

    record Close(BusLink link) implements Effect {}

    record ReplicateFrom(String ip, int port) implements Effect {}

    /** A forced promotion is an administrator's word that this node's data replaces every other copy. */
    record BecomePrimary(boolean forced) implements Effect {}

    /** Change the sync-replicas directive. */
    record SetSyncReplicas(int count) implements Effect {}

    record PauseWrites() implements Effect {}

    record ResumeWrites() implements Effect {}

    /** Delete the slot's keys, here and on replicas. */
    record DropSlot(int slot) implements Effect {}

    record DropAllKeys() implements Effect {}

    /** Write the record into the data, for replicas and files too, in place of an earlier one of that move. */
    record RecordMove(Move move) implements Effect {}

    record EraseMove(NodeId id) implements Effect {}

    /** Write the charter into the data in the same way, and then tell the lead, if there is one. */
    record RecordCharter(Charter charter) implements Effect {}

    /** Pass a peer's message to this node's subscribers. */
    record Deliver(Body.Publish publish) implements Effect {}
}
