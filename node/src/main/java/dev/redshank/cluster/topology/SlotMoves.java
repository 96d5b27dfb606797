package dev.redshank.cluster.topology;

import java.util.BitSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The open key-by-key moves in one direction: for each slot, the node at the other end. */
public final class SlotMoves {
    private final @Nullable Member[] peers = new Member[SlotSet.SLOT_COUNT];
    private final BitSet open = new BitSet();
    private final Runnable onChange;

    SlotMoves(Runnable onChange) {
        this.onChange = onChange;
    }

    public @Nullable Member peer(int slot) {
        return peers[slot];
    }

    /** Opens the move or, with null, closes it. */
    public void set(int slot, @Nullable Member peer) {
        if (!Objects.equals(peers[slot], peer)) {
            peers[slot] = peer;
            open.set(slot, peer != null);
            onChange.run();
        }
    }

    public int[] slots() {
        return open.stream().toArray();
    }

    void replace(Member peer, @Nullable Member successor) {
        for (int slot : slots()) {
            if (peer.equals(peers[slot])) {
                set(slot, successor);
            }
        }
    }

    void clear() {
        for (int slot : slots()) {
            set(slot, null);
        }
    }
}
