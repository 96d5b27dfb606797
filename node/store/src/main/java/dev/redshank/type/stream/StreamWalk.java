package dev.redshank.type.stream;

import dev.redshank.memory.Mover;
import dev.redshank.store.OffHeapStorage;
import dev.redshank.store.StructureWalk;
import java.util.function.LongConsumer;

/** Walks a stream: its nodes, and then for each group its pending entries and its consumers. */
final class StreamWalk implements StructureWalk {
    private static final int NOT_BEGUN = -1;

    private final OffHeapStorage storage;
    private final Mover mover;
    private int group = NOT_BEGUN;
    private int consumer = NOT_BEGUN;

    /** The id at which the walk goes on in the current tree. */
    private StreamId from = StreamId.MIN;

    StreamWalk(OffHeapStorage storage, Mover mover) {
        this.storage = storage;
        this.mover = mover;
    }

    @Override
    public boolean step(long payload) {
        StreamValue stream = new StreamValue(storage, payload);
        if (group == NOT_BEGUN) {
            StreamNode node = new StreamNode(storage);
            if (!stepIn(stream.index(), record -> node.chunkOf(record).compact(mover))) {
                group++;
            }
        } else if (group < stream.groups().size() && !stepIn(stream.groups())) {
            group++;
            consumer = NOT_BEGUN;
        }
        return group < stream.groups().size();
    }

    private boolean stepIn(ConsumerGroups groups) {
        boolean atStart = from.equals(StreamId.MIN);
        if (consumer == NOT_BEGUN && atStart) {
            groups.compact(group, mover);
        }
        ConsumerGroup current = groups.get(group);
        if (consumer >= current.consumerCount()) {
            from = StreamId.MIN;
            return false;
        }
        if (consumer != NOT_BEGUN && atStart) {
            current.compactConsumer(consumer, mover);
        }
        IdTree tree = consumer == NOT_BEGUN
                ? current.pendingTree()
                : current.consumer(consumer).ids();
        if (!stepIn(tree, _ -> {})) {
            consumer++;
        }
        return true;
    }

    private boolean stepIn(IdTree tree, LongConsumer records) {
        from = tree.compactLeaf(from, mover, records);
        return !from.equals(StreamId.MIN);
    }
}
