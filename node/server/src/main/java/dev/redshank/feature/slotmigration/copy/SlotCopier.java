package dev.redshank.feature.slotmigration.copy;

import static java.util.Objects.requireNonNull;

import dev.redshank.feature.persistence.Dataset;
import dev.redshank.memory.Slice;
import dev.redshank.store.Database;
import dev.redshank.store.Keyspace;
import dev.redshank.store.SlotCursor;
import dev.redshank.store.SlotWatcher;
import dev.redshank.store.Value;
import dev.redshank.type.ValueSlicer;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedSet;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Copies one slot at a time, in steps, while it is written to. A key that changes behind the cursor is sent again, or
 * repaired if it is large. When {@link #step} reports the end, the target's copy equals the slot as it is at that instant,
 * so from then on the slot's writes can be passed on as commands.
 */
public final class SlotCopier implements SlotWatcher, AutoCloseable {
    private static final int LARGE_BYTES = 128 * 1024;
    private static final int KEYS_PER_BATCH = 16;

    /** The longest key that can be tracked, because changed keys are remembered by name on the heap. */
    private static final int MAX_NAME_BYTES = 1024 * 1024;
    /** How many times over large values may be sent before their writers must wait. */
    private static final int MAX_ROUNDS = 3;

    private static final long SPARE_BYTES = 16L << 20;

    private final Keyspace keyspace;
    private final Database database;
    private final CommandQueue out;
    private final Runnable onWrite;
    private final SlotCursor cursor;
    private final WholeValues wholeValues;
    private final Consumer<Value> sender = this::sendFirst;
    private final Set<String> changed = new LinkedHashSet<>();
    private final Map<String, ValueSlicer> large = new HashMap<>();
    private final SequencedSet<String> unfinished = new LinkedHashSet<>();
    private int slot = -1;
    private long foundLargeBytes;
    private long largestBytes;
    private long sentLargeBytes;
    private boolean lostTrack;

    /** {@code onWrite} runs in the middle of a write, and must arrange for {@link #catchUp} to be called soon. */
    public SlotCopier(Dataset dataset, CommandQueue out, Runnable onWrite) {
        this.keyspace = dataset.keyspace();
        this.database = keyspace.database(0);
        this.out = out;
        this.onWrite = onWrite;
        this.cursor = new SlotCursor(database);
        this.wholeValues = new WholeValues(out, dataset);
    }

    public void start(int newSlot) {
        slot = newSlot;
        cursor.start(slot);
        database.watch(slot, this);
        foundLargeBytes = 0;
        largestBytes = 0;
        sentLargeBytes = 0;
    }

    /** Whether writes undo the copy so fast that it will end only if they are paused. */
    public boolean needsWritePause() {
        return slot >= 0 && sentLargeBytes > MAX_ROUNDS * (foundLargeBytes + largestBytes) + SPARE_BYTES;
    }

    /** Whether a key changed whose name is too long to remember. The copy must then be abandoned. */
    public boolean hasLostTrack() {
        return lostTrack;
    }

    /** Sends a little more, and returns whether the slot is done. */
    public boolean step() {
        catchUp();
        long scope = keyspace.openScope();
        long limit = out.addedBytes() + ValueSlicer.SLICE_BYTES;
        while (!cursor.isAtEnd() && out.addedBytes() + wholeValues.gatheredBytes() < limit) {
            cursor.step(KEYS_PER_BATCH, sender);
        }
        wholeValues.flush();
        if (cursor.isAtEnd() && !unfinished.isEmpty()) {
            copySlice(unfinished.getFirst());
        }
        boolean done = cursor.isAtEnd() && unfinished.isEmpty();
        if (done) {
            large.forEach((key, slicer) -> slicer.finish(requireNonNull(find(key))));
            stop();
        }
        keyspace.closeScope(scope);
        return done;
    }

    /** Sends the keys that have changed since the cursor passed them. */
    public void catchUp() {
        for (String key : changed) {
            long scope = keyspace.openScope();
            resend(key);
            keyspace.closeScope(scope);
        }
        changed.clear();
        wholeValues.flush();
    }

    @Override
    public void touched(Slice key) {
        if (cursor.hasPassed(key)) {
            if (key.length() > MAX_NAME_BYTES) {
                lostTrack = true;
            } else {
                changed.add(key.toString());
            }
            onWrite.run();
        }
    }

    @Override
    public void replaced(Slice key) {
        if (mayBeLarge(key)) {
            forget(key.toString());
        }
    }

    @Override
    public void close() {
        stop();
        wholeValues.close();
    }

    private boolean mayBeLarge(Slice key) {
        return !large.isEmpty() && key.length() <= MAX_NAME_BYTES;
    }

    private void sendFirst(Value value) {
        foundLargeBytes += send(value);
    }

    /** Sends a small value, or starts to slice a large one. Returns the size of a large value, and otherwise 0. */
    private long send(Value value) {
        long bytes = ValueSlicer.estimateBytes(value);
        if (bytes <= LARGE_BYTES || value.key().length() > MAX_NAME_BYTES) {
            wholeValues.write(value);
            return 0;
        }
        String key = value.key().toString();
        out.start("UNLINK", value.key()).end();
        large.put(key, ValueSlicer.of(value, out));
        unfinished.add(key);
        largestBytes = Math.max(largestBytes, bytes);
        return bytes;
    }

    private void resend(String key) {
        Value value = find(key);
        ValueSlicer slicer = large.get(key);
        if (value == null) {
            out.start("UNLINK").add(key).end();
        } else if (slicer == null || !slicer.canRepair(value)) {
            forget(key);
            send(value);
        } else {
            slicer.catchUp(value);
            boolean _ = slicer.isComplete(value) ? unfinished.remove(key) : unfinished.add(key);
        }
    }

    private void copySlice(String key) {
        Value value = requireNonNull(find(key));
        ValueSlicer slicer = requireNonNull(large.get(key));
        slicer.sendSlice(value);
        sentLargeBytes += ValueSlicer.SLICE_BYTES;
        if (slicer.isComplete(value)) {
            unfinished.remove(key);
        }
    }

    private @Nullable Value find(String key) {
        return database.lookupNoEffects(keyspace.storage().scratch().copy(key));
    }

    private void forget(String key) {
        Optional.ofNullable(large.remove(key)).ifPresent(ValueSlicer::close);
        unfinished.remove(key);
    }

    private void stop() {
        if (slot >= 0) {
            database.watch(slot, null);
            slot = -1;
        }
        large.values().forEach(ValueSlicer::close);
        large.clear();
        unfinished.clear();
        changed.clear();
    }
}
