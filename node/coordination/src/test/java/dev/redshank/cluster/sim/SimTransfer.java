package dev.redshank.cluster.sim;

import dev.redshank.cluster.core.RefusedException;
import dev.redshank.cluster.migration.MoveJob;
import dev.redshank.common.slots.SlotSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The link of one atomic move, over which the keys go from the source's process to the target's. */
final class SimTransfer {
    private static final long MAX_STEP_MS = 20;
    private static final long TIMEOUT_MS = 3 * Simulation.TIMEOUT_MS;

    private final Simulation simulation;
    private final SimProcess source;
    private final SimProcess target;
    private final MoveJob export;
    private @Nullable MoveJob opened;
    private long silentMs;
    private boolean ended;

    SimTransfer(Simulation simulation, SimProcess source, MoveJob export) {
        this.simulation = simulation;
        this.source = source;
        this.export = export;
        this.target = simulation.nodes.stream()
                .filter(node -> node.myself().id().equals(export.target()))
                .findAny()
                .orElseThrow()
                .process;
        schedule();
    }

    private void schedule() {
        long delayMs = 1 + simulation.random.nextLong(MAX_STEP_MS);
        silentMs += delayMs;
        simulation.scheduler.after(delayMs, this::step);
    }

    private void step() {
        boolean closed =
                !source.isAlive() || !target.isAlive() || export.isOver() || (opened != null && opened.isOver());
        if (closed || silentMs > TIMEOUT_MS) {
            source.moves(moves -> moves.source().onBroken(export, "the link broke"));
            if (opened != null) {
                target.moves(moves -> moves.target().onBroken(opened, "the link broke"));
            }
            return;
        }
        if (source.isRunning()
                && target.isRunning()
                && target.data.isWritable()
                && simulation.network.joins(source.node, target.node)) {
            carry();
        }
        schedule();
    }

    private void carry() {
        if (opened == null) {
            open();
            return;
        }
        silentMs = 0;
        if (ended) {
            return;
        }
        target.data.stale |= source.data.stale;
        // One slot at a time, so that a crash can find the target with some of them.
        int[] slots = export.move().slots().toArray();
        int next = IntStream.of(slots)
                .filter(slot -> target.data.keyCount(slot) == 0 && source.data.keyCount(slot) > 0)
                .findFirst()
                .orElse(SlotSet.SLOT_COUNT);
        IntStream.of(slots)
                .filter(slot -> slot <= next)
                .forEach(slot -> source.data.keysOf(slot).stream().forEach(key -> target.data.add(slot, key)));
        if (next < SlotSet.SLOT_COUNT) {
            return;
        }
        ended = export.state() == MoveJob.State.FAILOVER_PAUSED;
        source.moves(moves -> moves.source().onCopied(export));
        target.moves(moves -> moves.target().onCopied(opened));
        if (ended) {
            target.moves(moves -> moves.target().onComplete(opened));
        }
    }

    private void open() {
        try {
            target.moves(moves -> opened = moves.target().begin(export.move(), export.source(), export.target()));
        } catch (RefusedException e) {
            source.moves(moves -> moves.source().onBroken(export, e.reason()));
        }
    }
}
