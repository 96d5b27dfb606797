package dev.redshank.type.stream;

import dev.redshank.memory.Mover;
import dev.redshank.store.OffHeapStorage;
import dev.redshank.store.Representation;
import dev.redshank.store.StructureWalk;
import dev.redshank.store.Value;

final class StreamRepresentation implements Representation {
    private static final int PARTS_PER_STEP = 128;

    @Override
    public String encoding(Value value) {
        return "stream";
    }

    @Override
    public boolean releaseStep(OffHeapStorage storage, long payload) {
        StreamValue stream = new StreamValue(storage, payload);
        stream.markNewer(false);
        for (int i = 0; i < PARTS_PER_STEP; i++) {
            if (!stream.releaseNode()
                    && !stream.groups().releasePart()
                    && !stream.producers().releasePart()) {
                return true;
            }
        }
        return false;
    }

    @Override
    public StructureWalk walk(OffHeapStorage storage, Mover mover) {
        return new StreamWalk(storage, mover);
    }

    @Override
    public void copyStructure(Value source, Value target) {
        StreamValue from = new StreamValue(source);
        StreamValue to = StreamValue.create(target);
        from.forEachNode(to::addNode);
        to.setHistory(from.lastId(), from.entriesAdded(), from.maxDeletedId());
        to.markNewer(from.isNewer());
        from.producers().copyTo(to.producers());
        for (int i = 0; i < from.groups().size(); i++) {
            ConsumerGroup group = from.groups().get(i);
            copyConsumers(group, to.groups().add(group.name(), group.lastId(), group.entriesRead()));
        }
    }

    @Override
    public long structureBytes(Value value, int samples) {
        return new StreamValue(value).bytes(samples);
    }

    private static void copyConsumers(ConsumerGroup from, ConsumerGroup to) {
        for (int i = 0; i < from.consumerCount(); i++) {
            GroupConsumer original = from.consumer(i);
            GroupConsumer copy = to.addConsumer(original.name(), original.seenAt(), original.activeAt());
            for (PendingEntry entry : from.pendingFrom(StreamId.MIN, original)) {
                to.put(new PendingEntry(entry.id(), copy, entry.deliveredAt(), entry.deliveries()));
            }
        }
        from.forEachReleased(to::put);
    }
}
