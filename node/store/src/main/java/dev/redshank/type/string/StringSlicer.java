package dev.redshank.type.string;

import dev.redshank.store.Value;
import dev.redshank.type.CommandSink;
import dev.redshank.type.ValueSlicer;

/** Sends a long string with APPEND. A write to a string does not report its offset, so it cannot be repaired. */
final class StringSlicer extends ValueSlicer {

    private int sentBytes;

    StringSlicer(Value value, CommandSink out) {
        super(value, out, value.payload().length());
    }

    @Override
    public boolean canRepair() {
        return false;
    }

    @Override
    public boolean isComplete(Value value) {
        return sentBytes == value.payload().length();
    }

    @Override
    protected void repair(Value value) {
        throw new IllegalStateException("a string is sent again, not repaired");
    }

    @Override
    protected void send(Value value, int elements) {
        int bytes = Math.min(Math.min(elements, BATCH_BYTES), value.payload().length() - sentBytes);
        start("APPEND").add(value.payload().part(sentBytes, bytes)).end();
        sentBytes += bytes;
    }
}
