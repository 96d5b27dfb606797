package dev.redshank.type.string;

import dev.redshank.memory.LongStack;
import dev.redshank.store.Value;
import dev.redshank.type.CommandSink;
import dev.redshank.type.ValueSlicer;

/** Sends a long string with APPEND, and the bytes that change after they were sent with SETRANGE. */
final class StringSlicer extends ValueSlicer implements StringListener {
    /** The offset and length of each change to the bytes that were sent. */
    private final LongStack changes = new LongStack();

    private int knownLength;
    private int sentBytes;

    StringSlicer(Value value, CommandSink out) {
        super(value, out, value.payload().length());
        this.knownLength = value.payload().length();
    }

    @Override
    public void beforeChange(int offset, int length) {
        if (offset < sentBytes) {
            changes.push(offset);
            changes.push(Math.min(length, sentBytes - offset));
        }
    }

    /** Only a HyperLogLog gets shorter in place. */
    @Override
    public boolean canRepair(Value value) {
        return value.payload().length() >= sentBytes;
    }

    @Override
    public boolean isComplete(Value value) {
        return sentBytes == value.payload().length();
    }

    @Override
    protected void repair(Value value) {
        // One SETBIT can add hundreds of megabytes, which must still go in slices.
        countAdded(Math.clamp(value.payload().length() - knownLength, 0, BATCH_BYTES));
        knownLength = value.payload().length();
        while (!changes.isEmpty()) {
            int length = (int) changes.pop();
            int offset = (int) changes.pop();
            start("SETRANGE")
                    .add(offset)
                    .add(value.payload().part(offset, length))
                    .end();
        }
    }

    @Override
    protected void send(Value value, int elements) {
        int bytes = Math.min(Math.min(elements, BATCH_BYTES), value.payload().length() - sentBytes);
        start("APPEND").add(value.payload().part(sentBytes, bytes)).end();
        sentBytes += bytes;
    }
}
