package dev.redshank.type;

import dev.redshank.memory.Slice;
import dev.redshank.rdb.RdbOutput;
import dev.redshank.rdb.ValueWriter;
import dev.redshank.store.NameSet;
import dev.redshank.store.Value;

/**
 * Writes named members whose order in the file is free. A member that is about to change is written at once, if the scan
 * has yet to reach it, and the scan then skips its name.
 */
public abstract class MemberWriter extends ValueWriter {
    private final NameSet changed;
    private long unwritten;

    protected MemberWriter(Value value, RdbOutput format, long members) {
        super(value, format);
        this.changed = new NameSet(value.storage());
        this.unwritten = members;
    }

    /** Whether the scan may still meet a member of this name. */
    protected abstract boolean mayMeet(Slice name);

    /** Writes the member as it is now, and returns false if it is absent or the scan has passed it. */
    protected abstract boolean writeEarly(Slice name);

    /** Scans a few members, and writes those that it can {@link #claim}. Returns false at the end. */
    protected abstract boolean scan();

    /** The member with this name is about to be added, changed or removed. */
    public final void beforeChange(Slice name) {
        if (unwritten > 0 && mayMeet(name) && changed.add(name) && writeEarly(name)) {
            unwritten--;
            afterEarlyWrite();
        }
        detach(name.hash());
    }

    /** Whether the scan must write the member that it has met. */
    protected final boolean claim(Slice name) {
        boolean unchanged = unwritten > 0 && !changed.contains(name);
        unwritten -= unchanged ? 1 : 0;
        return unchanged;
    }

    @Override
    protected final boolean writeSlice() {
        if (unwritten == 0) {
            return changed.releaseStep();
        }
        if (!scan() && unwritten > 0) {
            throw new IllegalStateException("a value lost members without telling its snapshot");
        }
        return unwritten > 0 || !changed.isEmpty();
    }

    @Override
    public void close() {
        changed.close();
        super.close();
    }
}
