package dev.redshank.feature.slotmigration.copy;

import dev.redshank.store.Edits;
import dev.redshank.store.Value;

/**
 * Builds one large value on the target, a slice at a time, from ordinary commands. It hears of the writes that come
 * between the slices, and repairs what it has sent. The target's key starts out absent.
 */
abstract class LargeCopy implements Edits, AutoCloseable {
    /** What one slice aims at, in bytes of memory. */
    static final int SLICE_BYTES = 32 * 1024;

    final CommandQueue out;
    private final int sliceElements;
    private long owedElements;

    LargeCopy(CommandQueue out, long bytes, long elements) {
        this.out = out;
        this.sliceElements = Math.clamp(SLICE_BYTES * elements / bytes, 1, SLICE_BYTES);
    }

    static LargeCopy of(Value value, long bytes, CommandQueue out) {
        return switch (value.type()) {
            case STRING -> new StringCopy(out);
            case LIST -> new ListCopy(out, value, bytes);
            case SET -> new MembersCopy.OfSet(out, value, bytes);
            case ZSET -> new MembersCopy.OfSortedSet(out, value, bytes);
            case HASH -> new MembersCopy.OfHash(out, value, bytes);
            case STREAM -> new StreamCopy(out, value, bytes);
        };
    }

    final void copySlice(Value value) {
        copy(value, sliceElements);
    }

    /** After writes. It sends as many elements as they added, so that no writer can outrun it. */
    final void catchUp(Value value) {
        repair(value);
        for (; owedElements > 0 && !isComplete(value); owedElements -= sliceElements) {
            copy(value, (int) Math.min(owedElements, sliceElements));
        }
        owedElements = 0;
    }

    final void owe(long elements) {
        owedElements += elements;
    }

    /** False if, after a write, the value must be sent from the start. */
    boolean canRepair() {
        return true;
    }

    /** Brings what has been sent up to date. */
    abstract void repair(Value value);

    /** Sends about this many more elements. Every write so far has been repaired. */
    abstract void copy(Value value, int elements);

    abstract boolean isComplete(Value value);

    /** Sends what the value has besides its elements. No write follows that is not passed on as a command. */
    void finish(Value value) {
        if (value.expires()) {
            out.start("PEXPIREAT", value.key()).add(value.expiresAt()).end();
        }
    }

    @Override
    public void close() {}
}
