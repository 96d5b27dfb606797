package dev.redshank.type.stream;

import static java.util.Objects.requireNonNull;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.rdb.RdbOutput;
import dev.redshank.store.Value;

/** Writes the consumers of one group. */
final class ConsumersWriter extends NamedWriter {
    private final Buffer groupName;

    ConsumersWriter(Value value, RdbOutput format, ConsumerGroup group) {
        super(value, format, group.consumerCount());
        this.groupName = new Buffer(value.storage().diskQueues()).append(group.name());
    }

    void beforeChange(ConsumerGroup group, Slice name) {
        if (group.name().sameBytes(groupName.contents())) {
            beforeChange(name);
        }
    }

    @Override
    NamedBlocks blocks() {
        return group().consumers();
    }

    @Override
    void write(int index) {
        ConsumerGroup group = group();
        GroupConsumer consumer = group.consumer(index);
        out.string(consumer.name());
        out.fixedLong(consumer.seenAt());
        if (StreamCodec.formIn(out.version()) >= StreamCodec.WITH_ACTIVE_TIMES) {
            out.fixedLong(consumer.activeAt());
        }
        out.length(consumer.pendingCount());
        if (consumer.pendingCount() > 0) {
            out.add(new PendingWriter(value(), out, group, consumer));
        }
    }

    @Override
    public void close() {
        groupName.close();
        super.close();
    }

    private ConsumerGroup group() {
        return requireNonNull(new StreamValue(value()).groups().find(groupName.contents()));
    }
}
