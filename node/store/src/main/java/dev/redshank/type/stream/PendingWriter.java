package dev.redshank.type.stream;

import static java.util.Objects.requireNonNull;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.rdb.RdbOutput;
import dev.redshank.store.Value;
import dev.redshank.type.MemberWriter;
import org.jspecify.annotations.Nullable;

/** Writes a group's pending entries, or the ids of those that one of its consumers owns. An id's bytes are its name. */
final class PendingWriter extends MemberWriter {
    private static final int BATCH = 512;

    private final Buffer groupName;
    private final @Nullable Buffer ownerName;
    private final Buffer idBytes;
    private final StreamId last;
    private @Nullable StreamId passed;

    PendingWriter(Value value, RdbOutput format, ConsumerGroup group, @Nullable GroupConsumer owner) {
        super(value, format, owner == null ? group.pendingCount() : owner.pendingCount());
        Allocator allocator = value.storage().diskQueues();
        this.groupName = new Buffer(allocator).append(group.name());
        this.ownerName = owner == null ? null : new Buffer(allocator).append(owner.name());
        this.idBytes = new Buffer(allocator);
        long lastRecord = (owner == null ? group.pendingTree() : owner.ids()).last();
        this.last = lastRecord == 0 ? StreamId.MIN : StreamId.at(lastRecord);
    }

    void beforeChange(ConsumerGroup group, @Nullable GroupConsumer owner, StreamId id) {
        if (group.name().sameBytes(groupName.contents())
                && (ownerName == null || (owner != null && owner.name().sameBytes(ownerName.contents())))) {
            beforeChange(nameOf(id));
        }
    }

    @Override
    protected boolean mayMeet(Slice name) {
        StreamId id = idOf(name);
        return (passed == null || id.isAfter(passed)) && !id.isAfter(last);
    }

    @Override
    protected boolean writeEarly(Slice name) {
        ConsumerGroup group = group();
        long record = ids(group).find(idOf(name));
        if (record != 0) {
            write(group, record);
        }
        return record != 0;
    }

    @Override
    protected boolean scan() {
        ConsumerGroup group = group();
        IdTree ids = ids(group);
        for (int i = 0; i < BATCH; i++) {
            long record = passed == null ? ids.ceiling(StreamId.MIN) : ids.after(passed);
            if (record == 0) {
                return false;
            }
            passed = StreamId.at(record);
            if (claim(nameOf(passed))) {
                write(group, record);
            }
        }
        return true;
    }

    @Override
    public void close() {
        groupName.close();
        idBytes.close();
        if (ownerName != null) {
            ownerName.close();
        }
        super.close();
    }

    private void write(ConsumerGroup group, long record) {
        StreamCodec.writeRawId(StreamId.at(record), out);
        if (ownerName == null) {
            PendingEntry entry = group.read(record);
            out.fixedLong(entry.deliveredAt());
            out.length(entry.deliveries());
        }
    }

    private ConsumerGroup group() {
        return requireNonNull(new StreamValue(value()).groups().find(groupName.contents()));
    }

    private IdTree ids(ConsumerGroup group) {
        return ownerName == null
                ? group.pendingTree()
                : requireNonNull(group.findConsumer(ownerName.contents())).ids();
    }

    private Slice nameOf(StreamId id) {
        idBytes.truncate(0);
        return idBytes.appendPacked(id.ms(), Long.BYTES)
                .appendPacked(id.sequence(), Long.BYTES)
                .contents();
    }

    private static StreamId idOf(Slice name) {
        return new StreamId(name.getLong(0), name.getLong(Long.BYTES));
    }
}
