package dev.redshank.type.stream;

import dev.redshank.memory.Buffer;
import dev.redshank.store.Value;
import dev.redshank.type.CommandSink;
import dev.redshank.type.ValueSlicer;

/** Sends a long stream: its entries in order, and then its counters and consumer groups. */
final class StreamSlicer extends ValueSlicer {
    private StreamId lastSent = StreamId.MIN;
    private StreamId firstKept = StreamId.MIN;
    private boolean wentBack;

    StreamSlicer(Value value, CommandSink out) {
        super(value, out, new StreamValue(value).length());
    }

    /** An entry is about to be added or deleted. Trimming is not reported. */
    void entry(StreamId id, boolean added) {
        if (added) {
            countAdded(1);
            // An added id can be one that was already sent, because XSETID lets an id be used again.
            wentBack |= !id.isAfter(lastSent);
        } else if (!id.isAfter(lastSent)) {
            start("XDEL").add(id.toString()).end();
        }
    }

    @Override
    public boolean canRepair(Value value) {
        return !wentBack;
    }

    @Override
    protected void repair(Value value) {
        StreamValue stream = new StreamValue(value);
        if (stream.length() == 0) {
            start("XTRIM").add("MAXLEN").add(0).end();
        } else if (!stream.firstId().equals(firstKept)) {
            firstKept = stream.firstId();
            start("XTRIM").add("MINID").add(firstKept.toString()).end();
        }
    }

    @Override
    protected void send(Value value, int elements) {
        if (isComplete(value)) {
            return;
        }
        StreamCursor entry = new StreamValue(value).range(lastSent.next(), StreamId.MAX, false);
        for (int i = 0; i < elements && entry.next(); i++) {
            sendEntry(entry);
        }
    }

    @Override
    public boolean isComplete(Value value) {
        return !new StreamValue(value).lastLiveId().isAfter(lastSent);
    }

    @Override
    public void sendAll(Value value) {
        StreamValue stream = new StreamValue(value);
        GroupsAsCommands groups = new GroupsAsCommands(stream, key(), out);
        groups.createStream();
        StreamCursor entry = stream.range(StreamId.MIN, StreamId.MAX, false);
        while (entry.next()) {
            groups.addPlaceholdersBefore(entry.id());
            sendEntry(entry);
        }
        groups.finish();
    }

    /** The groups go as a {@link GroupsPayload}, because ordinary commands would lose the times of their consumers. */
    @Override
    public void finish(Value value) {
        try (Buffer payload = new Buffer(value.storage().allocator())) {
            GroupsPayload.write(value, payload);
            out.start("CLUSTER")
                    .add("SYNCSLOTS")
                    .add("REDSHANK-GROUPS")
                    .add(value.key())
                    .add(payload.contents())
                    .end();
        }
        super.finish(value);
    }

    private void sendEntry(StreamCursor entry) {
        lastSent = entry.id();
        entry.forEachFieldAndValue(start("XADD").add(lastSent.toString())::add);
        out.end();
    }
}
