package dev.redshank.type;

import dev.redshank.memory.Slice;
import dev.redshank.rdb.RdbOutput;
import dev.redshank.store.Value;

/** Writes the members of an {@link ElementTable} in the order of their hashes. */
public abstract class TableWriter extends MemberWriter implements MemberListener {
    private static final int MAX_BATCH = 512;

    private long cursor;
    private int batch = 8;

    protected TableWriter(Value value, RdbOutput format, long members) {
        super(value, format, members);
    }

    /** Scans about this many members, as {@link ElementTable#scan} does, and writes those that it can {@link #claim}. */
    protected abstract long scan(long from, int count);

    @Override
    protected final boolean mayMeet(Slice name) {
        return name.hash() >= cursor;
    }

    @Override
    protected final boolean scan() {
        cursor = scan(cursor, batch);
        // The batch follows the size of the members, so that a slice takes about the same time whatever they are.
        batch = Math.clamp((long) batch * SLICE_BYTES / (queuedBytes() + 1), 1, Math.min(MAX_BATCH, 4 * batch));
        return cursor != 0;
    }
}
