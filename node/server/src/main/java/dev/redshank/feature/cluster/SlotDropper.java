package dev.redshank.feature.cluster;

import dev.redshank.engine.Executor;
import dev.redshank.engine.Pauses;
import dev.redshank.platform.Loop;
import dev.redshank.store.Database;
import dev.redshank.store.EventClass;
import dev.redshank.store.Keyspace;
import dev.redshank.store.SlotCursor;
import java.util.BitSet;
import java.util.List;

/** Deletes the keys of slots that this node has lost, a few at a time, and never while writes are paused. */
public final class SlotDropper {
    private static final int KEYS_PER_STEP = 64;

    private final Keyspace keyspace;
    private final Executor executor;
    private final Pauses pauses;
    private final Loop loop;
    private final BitSet pending = new BitSet();
    private final List<SlotCursor> cursors;
    private final Runnable onDone;
    private boolean running;

    public SlotDropper(Runnable onDone, Keyspace keyspace, Executor executor, Pauses pauses, Loop loop) {
        this.keyspace = keyspace;
        this.executor = executor;
        this.pauses = pauses;
        this.loop = loop;
        this.cursors = keyspace.databases().stream().map(SlotCursor::new).toList();
        this.onDone = onDone;
    }

    void drop(int slot) {
        pending.set(slot);
        resume();
    }

    void resume() {
        if (!running && !pending.isEmpty()) {
            running = true;
            loop.start(this::step);
        }
    }

    /** Deletes a slot's stale keys at once, because the node is about to own the slot again. */
    void finishNow(int slot) {
        while (pending.get(slot)) {
            deleteSome(slot);
        }
    }

    /** Stops deleting, because the node now copies its primary or has been flushed. */
    void cancel() {
        pending.clear();
    }

    private boolean step() {
        running = !pending.isEmpty() && !pauses.writesArePaused();
        if (running) {
            deleteSome(pending.nextSetBit(0));
            if (pending.isEmpty()) {
                onDone.run();
            }
        }
        return running;
    }

    private void deleteSome(int slot) {
        Database database = keyspace.databases().stream()
                .filter(each -> each.keysInSlot(slot) > 0)
                .findFirst()
                .orElse(keyspace.database(0));
        SlotCursor cursor = cursors.get(database.index());
        int before = database.keysInSlot(slot);
        long scope = keyspace.openScope();
        cursor.start(slot);
        while (!cursor.isAtEnd() && database.keysInSlot(slot) == before) {
            cursor.step(KEYS_PER_STEP, value -> {
                database.deleteAndPropagate(value, true, EventClass.GENERIC, "del");
                executor.commitIfIdle();
            });
        }
        keyspace.closeScope(scope);
        pending.set(slot, keyspace.keysInSlot(slot) > 0);
    }
}
