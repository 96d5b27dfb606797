package dev.redshank.type;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.store.Value;

/** Slices a collection of named members. A scan sends every member that stays, and one that changes is sent again. */
public abstract class MemberSlicer extends ValueSlicer implements MemberListener {

    /** The names of the members that changed, each after its length. */
    private final Buffer changed;

    private long cursor;
    private boolean begun;

    protected MemberSlicer(Value value, CommandSink out, long members) {
        super(value, out, members);
        this.changed = new Buffer(value.storage().allocator());
    }

    /** Adds about this many members to batches, and returns the next cursor, or 0 at the end. */
    protected abstract long scan(Value value, long from, int count);

    /** Sends the member as it is now, or its removal. */
    protected abstract void resend(Value value, Slice name);

    @Override
    public final void beforeChange(Slice name) {
        if (begun) {
            changed.appendPacked(name.length(), Integer.BYTES).append(name);
            countAdded(1);
        }
    }

    @Override
    public final boolean isComplete(Value value) {
        return begun && cursor == 0;
    }

    @Override
    public final void close() {
        changed.close();
        super.close();
    }

    @Override
    protected final void repair(Value value) {
        Slice names = changed.contents();
        for (int at = 0; at < names.length(); at += Integer.BYTES + names.getInt(at)) {
            resend(value, names.part(at + Integer.BYTES, names.getInt(at)));
            endBatch();
        }
        changed.clear();
    }

    @Override
    protected final void send(Value value, int elements) {
        begun = true;
        cursor = scan(value, cursor, elements);
        endBatch();
    }
}
