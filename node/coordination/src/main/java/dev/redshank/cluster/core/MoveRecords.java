package dev.redshank.cluster.core;

import dev.redshank.cluster.topology.NodeId;
import dev.redshank.common.slots.SlotSet;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The {@link Move}s that are open in this node's data, with the changes that the protocol has just asked for. */
public final class MoveRecords {
    private final ClusterContext context;
    private List<Move> stored = List.of();
    private List<Move> open = List.of();

    MoveRecords(ClusterContext context) {
        this.context = context;
    }

    /** The open moves. A change makes a new list, so a caller may change records while it iterates. */
    public List<Move> all() {
        List<Move> latest = context.data().moves();
        if (!latest.equals(stored)) {
            stored = latest;
            open = latest;
        }
        return open;
    }

    public @Nullable Move find(NodeId id) {
        return all().stream().filter(move -> move.id().equals(id)).findAny().orElse(null);
    }

    public boolean covers(SlotSet slots) {
        return all().stream().anyMatch(move -> move.slots().intersects(slots));
    }

    /** The move that is handing this slot over, or null. */
    public @Nullable Move handingOver(int slot) {
        for (Move move : all()) {
            if ((move.stage() == Move.Stage.GIVEN || move.stage() == Move.Stage.COMPLETE)
                    && move.slots().contains(slot)) {
                return move;
            }
        }
        return null;
    }

    /** Adds or replaces the move's record. Call it only while {@link ClusterContext#isWritable}. */
    public void record(Move move) {
        open = Stream.concat(without(move), Stream.of(move)).toList();
        context.emit(new ClusterEffect.RecordMove(move));
    }

    /** Removes the move's record. Call it only while {@link ClusterContext#isWritable}. */
    public void erase(Move move) {
        open = without(move).toList();
        context.emit(new ClusterEffect.EraseMove(move.id()));
    }

    /** Whether the record and every write before it are in the data and, if there is an AOF, synced to it. */
    public boolean isSynced(Move move) {
        return context.data().moves().contains(move) && context.data().areMovesSynced();
    }

    /** Asks that the keys of these slots be deleted, and returns whether they are gone. */
    public boolean dropKeys(SlotSet slots) {
        boolean gone = true;
        for (int slot : slots.toArray()) {
            if (context.data().keyCount(slot) > 0) {
                gone = false;
                context.emit(new ClusterEffect.DropSlot(slot));
            }
        }
        return gone;
    }

    /** Slots whose keys clients must not see, because the import is incomplete or the shard does not own the slot. */
    public BitSet hiddenSlots() {
        SlotSet ours = context.topology().primaryOrSelf(context.myself()).slots();
        return union(move -> move.stage() == Move.Stage.RECEIVING
                ? move.slots()
                : move.slots().minus(ours));
    }

    /**
     * Slots that this node owns but must not serve, because the target may have taken them or their keys are
     * incomplete.
     */
    public BitSet inDoubtSlots() {
        return union(move -> move.stage() == Move.Stage.GIVEN || move.stage() == Move.Stage.RECEIVING
                ? move.ownedBy(context.myself())
                : SlotSet.NONE);
    }

    private BitSet union(Function<Move, SlotSet> part) {
        BitSet slots = new BitSet();
        all().forEach(move -> slots.or(part.apply(move).toBitSet()));
        return slots;
    }

    private Stream<Move> without(Move move) {
        return all().stream().filter(other -> !other.id().equals(move.id()));
    }
}
