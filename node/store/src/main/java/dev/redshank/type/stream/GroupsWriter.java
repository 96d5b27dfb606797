package dev.redshank.type.stream;

import dev.redshank.rdb.RdbOutput;
import dev.redshank.store.Value;

/** Writes a stream's consumer groups. */
final class GroupsWriter extends NamedWriter {
    GroupsWriter(Value value, RdbOutput format) {
        super(value, format, new StreamValue(value).groups().size());
    }

    @Override
    NamedBlocks blocks() {
        return new StreamValue(value()).groups().blocks();
    }

    @Override
    void write(int index) {
        ConsumerGroup group = new StreamValue(value()).groups().get(index);
        out.string(group.name());
        StreamCodec.writeId(group.lastId(), out);
        out.length(group.entriesRead());
        out.length(group.pendingCount());
        out.add(new PendingWriter(value(), out, group, null));
        out.length(group.consumerCount());
        out.add(new ConsumersWriter(value(), out, group));
        if (StreamCodec.formIn(out.version()) == StreamCodec.WITH_RELEASED) {
            out.length(group.releasedCount());
            group.forEachReleased(entry -> StreamCodec.writeRawId(entry.id(), out));
        }
    }
}
