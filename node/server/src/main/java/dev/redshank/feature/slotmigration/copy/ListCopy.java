package dev.redshank.feature.slotmigration.copy;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.store.Value;
import dev.redshank.store.list.End;
import dev.redshank.store.list.ListValue;

/**
 * A long list. The target holds one unbroken run of its elements, which grows at both ends. A write inside the run
 * splits it, and the shorter side is sent again.
 */
final class ListCopy extends LargeCopy {
    private final Buffer key;

    /** Where the run starts in the source's list. */
    private long start;

    private long length;
    /** Where the run starts in the target's list, whose ends may have yet to be cut off. */
    private long targetStart;

    private long targetLength;

    ListCopy(CommandQueue out, Value value, long bytes) {
        super(out, bytes, new ListValue(value).size());
        this.key = new Buffer(value.storage().allocator()).append(value.key());
    }

    @Override
    public void range(long index, long removed, long inserted) {
        owe(Math.max(0, inserted - removed));
        long before = index - start;
        long after = start + length - (index + removed);
        if (after >= length) {
            start += inserted - removed;
        } else if (before >= after) {
            length = Math.clamp(before, 0, length);
        } else {
            targetStart += length - Math.max(0, after);
            length = Math.max(0, after);
            start = index + inserted;
        }
        if (length == 0) {
            start = 0;
        }
    }

    @Override
    public void element(long index, Slice element) {
        if (index >= start && index < start + length) {
            out.start("LSET", key.contents())
                    .add(targetStart + index - start)
                    .add(element)
                    .end();
        }
    }

    @Override
    void repair(Value value) {
        if (length == 0 && targetLength > 0) {
            out.start("UNLINK", value.key()).end();
        } else if (length < targetLength) {
            out.start("LTRIM", value.key())
                    .add(targetStart)
                    .add(targetStart + length - 1)
                    .end();
        }
        targetStart = 0;
        targetLength = length;
    }

    @Override
    void copy(Value value, int elements) {
        ListValue list = new ListValue(value);
        long left = Math.min(elements, start);
        push(list, "LPUSH", start - 1, left, End.LEFT);
        start -= left;
        length += left;
        long right = Math.min(elements - left, list.size() - start - length);
        push(list, "RPUSH", start + length, right, End.RIGHT);
        length += right;
        targetLength = length;
    }

    private void push(ListValue list, String command, long from, long count, End towards) {
        out.start(command, key.contents());
        list.scan(from, count, towards, (_, element) -> {
            out.add(element);
            return true;
        });
        out.endUnlessBare();
    }

    @Override
    boolean isComplete(Value value) {
        return length == new ListValue(value).size();
    }

    @Override
    public void close() {
        key.close();
    }
}
