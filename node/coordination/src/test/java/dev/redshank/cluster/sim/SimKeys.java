package dev.redshank.cluster.sim;

import dev.redshank.cluster.migration.MoveJob;
import dev.redshank.cluster.migration.Moves;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The keys of a few slots, and the clients that write to them. A key is a number. Each slot starts with key 0, and a
 * later one is acknowledged once the primary's live replicas all have it, as in a mode that may lose nothing.
 */
final class SimKeys {
    private record Write(SimProcess primary, int slot, int key, long offset) {}

    private final Simulation simulation;
    private final Map<Integer, BitSet> acknowledged = new TreeMap<>();
    private final List<Write> pending = new ArrayList<>();
    private int lastKey;
    boolean writing;

    /** Acknowledges when the node would: at once, or in durable mode when the write is committed. */
    boolean asTheNodeDoes;

    SimKeys(Simulation simulation) {
        this.simulation = simulation;
    }

    /** Gives each slot its first key, on every node of its shard. */
    void populate(int... slots) {
        for (int slot : slots) {
            acknowledged.computeIfAbsent(slot, _ -> new BitSet()).set(0);
            simulation.nodes.stream()
                    .filter(node ->
                            node.topology().primaryOrSelf(node.myself()).slots().contains(slot))
                    .forEach(node -> node.process.data.add(slot, 0));
        }
    }

    Set<Integer> slots() {
        return acknowledged.keySet();
    }

    int acknowledgedCount(int slot) {
        return acknowledged.get(slot).cardinality();
    }

    /** A turn of a primary that takes writes. */
    void writeTo(SimProcess primary) {
        pending.removeIf(write -> write.primary.equals(primary) && acknowledge(write));
        for (int slot : slots()) {
            if (writing && serves(primary, slot)) {
                primary.data.add(slot, ++lastKey);
                pending.add(new Write(primary, slot, lastKey, primary.data.offset));
            }
        }
    }

    /** Like the node, it settles waiting writes as acknowledgements arrive, and gives them up when it is demoted. */
    void settle(SimProcess process) {
        boolean demoted = process.data.upstreamIp != null;
        if (asTheNodeDoes) {
            pending.removeIf(write -> write.primary.equals(process) && (demoted || acknowledge(write)));
        }
    }

    private static boolean serves(SimProcess primary, int slot) {
        Moves moves = primary.protocol.moves();
        return primary.node.myself().slots().contains(slot)
                && !moves.records().inDoubtSlots().get(slot)
                && moves.jobs().running().stream()
                        .noneMatch(job -> job.state() == MoveJob.State.FAILOVER_PAUSED
                                && job.move().slots().contains(slot));
    }

    private boolean acknowledge(Write write) {
        SimNode primary = write.primary.node;
        boolean safe = asTheNodeDoes
                ? write.primary.data.committed >= write.offset
                : simulation.nodes.stream()
                        .filter(node -> primary.viewOf(node).isReplicaOf(primary.myself())
                                && !primary.viewOf(node).isFailed())
                        .allMatch(node -> node.process.data.keysOf(write.slot).get(write.key));
        if (safe) {
            acknowledged.get(write.slot).set(write.key);
        }
        return safe;
    }

    /** The first acknowledged key that a member of its slot's shard lacks, or null. */
    @Nullable
    String loss() {
        for (SimNode node : simulation.nodes) {
            for (int slot : slots()) {
                BitSet missing = (BitSet) acknowledged.get(slot).clone();
                missing.andNot(node.process.data.keysOf(slot));
                if (node.isUp()
                        && node.topology().primaryOrSelf(node.myself()).slots().contains(slot)
                        && !missing.isEmpty()) {
                    return node + " lacks the keys " + missing + " of slot " + slot;
                }
            }
        }
        return null;
    }

    /** Whether a copy that missed a move has become a shard's data, as it can in any asynchronous failover. */
    boolean hasStaleOwner() {
        return simulation.nodes.stream().anyMatch(node -> node.myself().isVoter() && node.process.data.stale);
    }

    /** The first node that still has keys of another shard's slot, or null. */
    @Nullable
    String leftover() {
        for (SimNode node : simulation.nodes) {
            for (int slot : slots()) {
                if (node.isUp()
                        && !node.topology().primaryOrSelf(node.myself()).slots().contains(slot)
                        && node.process.data.keyCount(slot) > 0) {
                    return node + " keeps keys of slot " + slot;
                }
            }
        }
        return null;
    }
}
