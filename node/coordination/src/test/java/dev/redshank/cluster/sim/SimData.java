package dev.redshank.cluster.sim;

import dev.redshank.cluster.core.LocalData;
import dev.redshank.cluster.core.Move;
import dev.redshank.cluster.core.QuorumRecord;
import dev.redshank.cluster.topology.NodeId;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A node's keys, reduced to an offset, the slots that hold any, and those of {@link SimKeys}. */
final class SimData implements LocalData {
    final BitSet slotsWithKeys = new BitSet();
    private final Map<Integer, BitSet> keys = new TreeMap<>();
    private List<Move> moves = List.of();
    private @Nullable QuorumRecord quorumRecord;
    private long recordOffset;
    long offset;

    /** In durable mode, on a primary: what is committed, the latest write, and whether it could commit another. */
    long committed = Long.MAX_VALUE;

    long lastWrite;
    boolean canCommit = true;
    boolean waitsToLead;

    boolean linkUp;

    /** It has been told that it needs a full sync, which has not ended. */
    boolean awaitsFullSync;

    /** The {@link Topology#dataGeneration} under which this node got the data, and the one that it has now. */
    long generation;

    LongSupplier currentGeneration = () -> 0;

    /** It stems from a copy that a move did not wait for, as its node had failed or was not yet in the shard. */
    boolean stale;

    boolean writesPaused;

    @Nullable
    String upstreamIp;

    void copyFrom(SimData primary) {
        offset = primary.offset;
        slotsWithKeys.clear();
        slotsWithKeys.or(primary.slotsWithKeys);
        keys.clear();
        primary.keys.forEach((slot, held) -> keys.put(slot, (BitSet) held.clone()));
        moves = primary.moves;
        quorumRecord = primary.quorumRecord;
        stale = primary.stale;
        generation = primary.generation;
    }

    BitSet keysOf(int slot) {
        return keys.getOrDefault(slot, new BitSet());
    }

    void add(int slot, int key) {
        offset += keysOf(slot).get(key) ? 0 : 1;
        keys.computeIfAbsent(slot, _ -> new BitSet()).set(key);
        slotsWithKeys.set(slot);
    }

    void drop(int slot) {
        keys.remove(slot);
        slotsWithKeys.clear(slot);
    }

    void dropAll() {
        keys.clear();
        slotsWithKeys.clear();
        moves = List.of();
    }

    /** Replaces or, with null, erases a record. */
    void note(NodeId id, @Nullable Move move) {
        if (!isWritable()) {
            throw new AssertionError("a move was recorded while the offset had to stand still");
        }
        offset++;
        moves = Stream.concat(moves.stream().filter(other -> !other.id().equals(id)), Stream.ofNullable(move))
                .toList();
        recordOffset = offset;
    }

    void note(QuorumRecord next) {
        offset++;
        quorumRecord = next;
    }

    @Override
    public @Nullable QuorumRecord quorumRecord() {
        return quorumRecord;
    }

    @Override
    public long committedOffset() {
        return committed;
    }

    @Override
    public long acknowledgedOffset(NodeId replica) {
        return -1;
    }

    @Override
    public boolean awaitsCommits() {
        return canCommit && committed < lastWrite;
    }

    @Override
    public List<Move> moves() {
        return moves;
    }

    @Override
    public boolean areMovesSynced() {
        return upstreamIp != null || (canCommit && committed >= recordOffset);
    }

    @Override
    public boolean isWritable() {
        return !writesPaused && !waitsToLead && upstreamIp == null;
    }

    void replicateFrom(@Nullable String ip) {
        upstreamIp = ip;
        linkUp = false;
        recordOffset = 0;
    }

    @Override
    public long replicationOffset() {
        return offset;
    }

    @Override
    public boolean isReplicaDataComplete() {
        return linkUp || offset > 0;
    }

    @Override
    public long changes() {
        return offset;
    }

    @Override
    public boolean isAbandoned() {
        return generation != currentGeneration.getAsLong();
    }

    @Override
    public boolean awaitsFullSync() {
        return awaitsFullSync;
    }

    @Override
    public boolean hasAppendOnlyFile() {
        return false;
    }

    @Override
    public OptionalLong primarySilenceMs() {
        return linkUp ? OptionalLong.of(0) : OptionalLong.empty();
    }

    @Override
    public long keyCount() {
        return slotsWithKeys.cardinality();
    }

    @Override
    public long keyCount(int slot) {
        return slotsWithKeys.get(slot) ? 1 : 0;
    }
}
