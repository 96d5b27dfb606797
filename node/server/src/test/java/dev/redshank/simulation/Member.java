package dev.redshank.simulation;

import dev.redshank.cluster.core.Quorum;
import dev.redshank.cluster.durability.LeaderState;
import dev.redshank.cluster.durability.Leadership;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Value;
import dev.redshank.type.list.ListValue;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;

/** A node of a simulated cluster, with what a checker may see inside it. Those views need it to be running. */
record Member(RigNode node, NodeId id, int shard, String zone) {
    /** Whether the node runs and has loaded its data. */
    boolean isUp() {
        return node.isRunning() && leadership() != null;
    }

    boolean isPrimary() {
        return topology().myself().isVoter();
    }

    /** Whether the latest quorum in the node's own data names it. */
    boolean isInQuorum() {
        List<Quorum> quorums = leadership().copy().quorums();
        return !quorums.isEmpty() && quorums.getLast().members().contains(id);
    }

    Topology topology() {
        return node.process().cluster().topology().orElseThrow();
    }

    Leadership leadership() {
        return node.process().cluster().leadership();
    }

    /** Null unless the node leads a shard that has slots. */
    LeaderState leader() {
        return isPrimary() ? leadership().leaderState() : null;
    }

    /** Calls the reader with the list under the key, or with null if there is none. */
    <T> T readList(String key, Function<ListValue, T> reader) {
        return read(key, value -> reader.apply(value == null ? null : new ListValue(value)));
    }

    <T> T read(String key, Function<Value, T> reader) {
        Keyspace keyspace = node.keyspace();
        long scope = keyspace.openScope();
        T result = reader.apply(keyspace.database(0)
                .lookupNoEffects(keyspace.storage().scratch().copy(key)));
        keyspace.closeScope(scope);
        return result;
    }

    int slotOf(String key) {
        long scope = node.keyspace().openScope();
        int slot = node.keyspace().storage().scratch().copy(key).slot();
        node.keyspace().closeScope(scope);
        return slot;
    }

    /** Sends a command, and does not wait for its reply. A node that is down never hears of it. */
    void tell(String command) {
        ask(command, _ -> {});
    }

    /** As {@link #tell}, and gives the listener the reply if one comes. */
    void ask(String command, Consumer<Object> listener) {
        if (node.isRunning()) {
            RigClient client = node.connect();
            client.send(command).onEvent(() -> {
                if (client.hasReply()) {
                    listener.accept(client.receive());
                }
                client.close();
            });
        }
    }

    @Override
    public String toString() {
        return "node " + node.port();
    }
}
