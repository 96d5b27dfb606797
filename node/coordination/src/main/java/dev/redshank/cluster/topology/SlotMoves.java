package dev.redshank.cluster.topology;

import dev.redshank.common.slots.SlotSet;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The open key-by-key moves in one direction: for each slot, the node at the other end. */
public final class SlotMoves {
    private final @Nullable ClusterMember[] peers = new ClusterMember[SlotSet.SLOT_COUNT];
    private final BitSet open = new BitSet();
    private final BitSet changed = new BitSet();

    /** Moves whose other end this node has not met yet. That happens on a replica that has just joined. */
    private final Map<Integer, NodeId> unresolved = new HashMap<>();

    private final Runnable onChange;

    SlotMoves(Runnable onChange) {
        this.onChange = onChange;
    }

    public @Nullable ClusterMember peer(int slot) {
        return peers[slot];
    }

    /** Opens the move or, with null, closes it. */
    public void set(int slot, @Nullable ClusterMember peer) {
        unresolved.remove(slot);
        if (!Objects.equals(peers[slot], peer)) {
            changed.set(slot);
            peers[slot] = peer;
            open.set(slot, peer != null);
            onChange.run();
        }
    }

    /** As {@link #set}. If the node is unknown, the move opens once {@link #resolveIds} finds it. */
    public void setById(int slot, @Nullable NodeId id, Topology topology) {
        set(slot, topology.find(id));
        if (id != null && peers[slot] == null) {
            unresolved.put(slot, id);
        }
    }

    /** Within the scope, opens these moves as {@link #setById} does, and closes all others. */
    public void setAll(SlotSet scope, Map<Integer, NodeId> ids, Topology topology) {
        BitSet affected = (BitSet) open.clone();
        unresolved.keySet().forEach(affected::set);
        ids.keySet().forEach(affected::set);
        affected.stream().filter(scope::contains).forEach(slot -> setById(slot, ids.get(slot), topology));
    }

    public void resolveIds(Topology topology) {
        Map.copyOf(unresolved).forEach((slot, id) -> setById(slot, id, topology));
    }

    /** Adds the slots that have changed since the last call. */
    public void drainChanges(BitSet into) {
        into.or(changed);
        changed.clear();
    }

    public int[] slots() {
        return open.stream().toArray();
    }

    void replace(ClusterMember peer, @Nullable ClusterMember successor) {
        for (int slot : slots()) {
            if (peer.equals(peers[slot])) {
                set(slot, successor);
            }
        }
    }

    void clear() {
        unresolved.clear();
        for (int slot : slots()) {
            set(slot, null);
        }
    }
}
