package dev.redshank.feature.slotmigration.copy;

import dev.redshank.memory.Buffer;
import dev.redshank.rdb.Dump;
import dev.redshank.store.Value;
import dev.redshank.store.stream.StreamCursor;
import dev.redshank.store.stream.StreamId;
import dev.redshank.store.stream.StreamValue;

/** A long stream. Its entries go in order. Its counters and consumer groups follow last, in one piece. */
final class StreamCopy extends LargeCopy {
    private final Buffer key;
    private StreamId lastSent = StreamId.MIN;
    private StreamId firstKept = StreamId.MIN;
    private boolean wentBack;

    StreamCopy(CommandQueue out, Value value, long bytes) {
        super(out, bytes, new StreamValue(value).length());
        this.key = new Buffer(value.storage().allocator()).append(value.key());
    }

    @Override
    public void entry(StreamId id, boolean added) {
        if (added) {
            owe(1);
            // XSETID lets an id be used again.
            wentBack |= !id.isAfter(lastSent);
        } else if (!id.isAfter(lastSent)) {
            out.start("XDEL", key.contents()).add(id.toString()).end();
        }
    }

    @Override
    boolean canRepair() {
        return !wentBack;
    }

    @Override
    void repair(Value value) {
        StreamValue stream = new StreamValue(value);
        if (stream.length() == 0) {
            out.start("XTRIM", value.key()).add("MAXLEN").add(0).end();
        } else if (!stream.firstId().equals(firstKept)) {
            firstKept = stream.firstId();
            out.start("XTRIM", value.key())
                    .add("MINID")
                    .add(firstKept.toString())
                    .end();
        }
    }

    @Override
    void copy(Value value, int elements) {
        if (isComplete(value)) {
            return;
        }
        StreamCursor entry = new StreamValue(value).range(lastSent.next(), StreamId.MAX, false);
        for (int i = 0; i < elements && entry.next(); i++) {
            lastSent = entry.id();
            entry.forEachFieldAndValue(out.start("XADD", value.key()).add(lastSent.toString())::add);
            out.end();
        }
    }

    @Override
    boolean isComplete(Value value) {
        return !new StreamValue(value).lastLiveId().isAfter(lastSent);
    }

    @Override
    void finish(Value value) {
        try (Buffer payload = new Buffer(value.storage().allocator())) {
            Dump.writeGroups(new StreamValue(value), payload);
            out.start("CLUSTER")
                    .add("SYNCSLOTS")
                    .add("REDSHANK-GROUPS")
                    .add(value.key())
                    .add(payload.contents())
                    .end();
        }
        super.finish(value);
    }

    @Override
    public void close() {
        key.close();
    }
}
