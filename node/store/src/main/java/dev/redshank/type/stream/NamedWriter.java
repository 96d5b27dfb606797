package dev.redshank.type.stream;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.rdb.RdbOutput;
import dev.redshank.store.Value;
import dev.redshank.type.MemberWriter;

/** Writes {@link NamedBlocks}, in the order of their names unless one changes first. */
abstract class NamedWriter extends MemberWriter {
    private static final int MAX_BATCH = 64;

    /** The last name that the scan has met. */
    private final Buffer passed;

    private boolean begun;

    NamedWriter(Value value, RdbOutput format, int count) {
        super(value, format, count);
        this.passed = new Buffer(value.storage().diskQueues());
    }

    /** The blocks as they are now. */
    abstract NamedBlocks blocks();

    abstract void write(int index);

    @Override
    protected final boolean mayMeet(Slice name) {
        return !begun || name.compareBytes(passed.contents()) > 0;
    }

    @Override
    protected final boolean writeEarly(Slice name) {
        int index = blocks().search(name);
        if (index >= 0) {
            write(index);
        }
        return index >= 0;
    }

    @Override
    protected final boolean scan() {
        NamedBlocks blocks = blocks();
        int found = begun ? blocks.search(passed.contents()) : -1;
        int index = found < 0 ? ~found : found + 1;
        for (int end = Math.min(blocks.size(), index + MAX_BATCH); index < end && !isSliceFull(); index++) {
            begun = true;
            passed.clear();
            if (claim(passed.append(blocks.name(index)).contents())) {
                write(index);
            }
        }
        return index < blocks.size();
    }

    @Override
    public void close() {
        passed.close();
        super.close();
    }
}
