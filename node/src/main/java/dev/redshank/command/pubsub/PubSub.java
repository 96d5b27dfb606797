package dev.redshank.command.pubsub;

import dev.redshank.command.Feature;
import dev.redshank.command.Node;
import dev.redshank.memory.Slice;
import dev.redshank.store.Database;
import dev.redshank.store.EventClass;
import java.util.function.IntPredicate;

/** Channels and keyspace notifications. No command subscribes yet. */
public final class PubSub implements Feature {
    public PubSub(Node node) {}

    /** Runs for every write, so it must cost next to nothing while notifications are off. */
    public void notifyKeyspaceEvent(Database database, Slice key, EventClass eventClass, String event) {}

    /** Gives a message from the cluster bus to this node's subscribers. */
    public void deliverFromBus(byte[] channel, byte[] message, boolean sharded) {}

    /** Unsubscribes everyone from the shard channels of slots that this node's shard no longer has. */
    public void dropShardChannels(IntPredicate isLostSlot) {}
}
