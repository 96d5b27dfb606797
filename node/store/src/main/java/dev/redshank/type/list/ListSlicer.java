package dev.redshank.type.list;

import dev.redshank.memory.Slice;
import dev.redshank.store.Value;
import dev.redshank.type.CommandSink;
import dev.redshank.type.ValueSlicer;

/**
 * Sends a long list. The target holds one unbroken run of its elements, which grows at both ends. A write inside the
 * run splits it, and the shorter side is sent again.
 */
final class ListSlicer extends ValueSlicer {

    /** Where the run starts in the source's list. */
    private long start;

    private long length;
    /** Where the run starts in the target's list, whose ends may have yet to be cut off. */
    private long targetStart;

    private long targetLength;

    ListSlicer(Value value, CommandSink out) {
        super(value, out, new ListValue(value).size());
    }

    /** At this index, some elements are removed and others are inserted. */
    void range(long index, long removed, long inserted) {
        countAdded(Math.max(0, inserted - removed));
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

    /** One element is overwritten. */
    void element(long index, Slice element) {
        if (index >= start && index < start + length) {
            start("LSET").add(targetStart + index - start).add(element).end();
        }
    }

    @Override
    protected void repair(Value value) {
        if (length == 0 && targetLength > 0) {
            start("UNLINK").end();
        } else if (length < targetLength) {
            start("LTRIM").add(targetStart).add(targetStart + length - 1).end();
        }
        targetStart = 0;
        targetLength = length;
    }

    @Override
    protected void send(Value value, int elements) {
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

        list.scan(from, count, towards, (_, element) -> {
            batch(command).add(element);
            return true;
        });
        endBatch();
    }

    @Override
    public boolean isComplete(Value value) {
        return length == new ListValue(value).size();
    }
}
