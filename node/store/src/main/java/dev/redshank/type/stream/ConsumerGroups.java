package dev.redshank.type.stream;

import dev.redshank.memory.Mover;
import dev.redshank.memory.Slice;
import dev.redshank.store.OffHeapStorage;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A view of a stream's consumer groups, in the order of their names. */
public final class ConsumerGroups {
    private final OffHeapStorage storage;
    private final NamedBlocks blocks;
    private final StreamEdits edits;

    ConsumerGroups(OffHeapStorage storage, long root, StreamEdits edits) {
        this.edits = edits;
        this.storage = storage;
        this.blocks = new NamedBlocks(storage.allocator(), root, ConsumerGroup.FIELD_BYTES);
    }

    public int size() {
        return blocks.size();
    }

    public ConsumerGroup get(int index) {
        return view(blocks.get(index));
    }

    public @Nullable ConsumerGroup find(Slice name) {
        long block = blocks.find(name);
        return block == 0 ? null : view(block);
    }

    /** Whether a group has yet to read this entry, or has it pending. */
    public boolean needs(StreamId id) {
        return IntStream.range(0, size())
                .mapToObj(this::get)
                .anyMatch(group -> id.isAfter(group.lastId()) || group.findPending(id) != null);
    }

    /** The id up to which every group has read. */
    public StreamId lastReadByAll() {
        return IntStream.range(0, size())
                .mapToObj(i -> get(i).lastId())
                .min(Comparator.naturalOrder())
                .orElse(StreamId.MAX);
    }

    /** Makes an entry pending in no group, and returns whether it was in any. */
    public boolean acknowledge(StreamId id) {
        boolean any = false;
        for (int i = 0; i < size(); i++) {
            any |= get(i).acknowledge(id);
        }
        return any;
    }

    /** Adds a group under a name that no other has. */
    public ConsumerGroup add(Slice name, StreamId lastId, long entriesRead) {
        edits.group(name);
        ConsumerGroup group = view(blocks.add(name));
        group.setPosition(lastId, entriesRead);
        return group;
    }

    public void remove(ConsumerGroup group) {
        edits.group(group.name());
        // A snapshot that is still writing the group must hear of each consumer and pending entry.
        while (edits.areHeard() && group.consumerCount() > 0) {
            group.removeConsumer(group.consumer(group.consumerCount() - 1));
        }
        if (edits.areHeard()) {
            group.forEachReleased(entry -> group.acknowledge(entry.id()));
        }
        while (group.releasePart()) {}
        blocks.remove(group.block());
    }

    /**
     * Frees a small part of the groups, and returns false if nothing was left. Afterwards they may only be freed
     * further.
     */
    boolean releasePart() {
        if (size() == 0) {
            return false;
        }
        ConsumerGroup last = get(size() - 1);
        if (!last.releasePart()) {
            blocks.remove(last.block());
        }
        return true;
    }

    /** Offers a group's block for compaction. */
    void compact(int index, Mover mover) {
        blocks.compact(index, mover);
    }

    long bytes(int samples) {
        return blocks.bytes(samples, block -> view(block).bytes(samples));
    }

    NamedBlocks blocks() {
        return blocks;
    }

    private ConsumerGroup view(long block) {
        return new ConsumerGroup(storage, block, edits);
    }
}
