package dev.redshank.type.stream;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Mover;
import dev.redshank.memory.Slice;
import org.jspecify.annotations.Nullable;

/** A view of a stream's consumer groups, in the order of their names. */
public final class ConsumerGroups {
    private final Allocator allocator;
    private final NamedBlocks blocks;

    ConsumerGroups(Allocator allocator, long root) {
        this.allocator = allocator;
        this.blocks = new NamedBlocks(allocator, root, ConsumerGroup.FIELD_BYTES);
    }

    public int size() {
        return blocks.size();
    }

    public ConsumerGroup get(int index) {
        return new ConsumerGroup(allocator, blocks.get(index));
    }

    public @Nullable ConsumerGroup find(Slice name) {
        long block = blocks.find(name);
        return block == 0 ? null : new ConsumerGroup(allocator, block);
    }

    /** Adds a group under a name that no other has. */
    public ConsumerGroup add(Slice name, StreamId lastId, long entriesRead) {
        ConsumerGroup group = new ConsumerGroup(allocator, blocks.add(name));
        group.setPosition(lastId, entriesRead);
        return group;
    }

    public void remove(ConsumerGroup group) {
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
        return blocks.bytes(samples, block -> new ConsumerGroup(allocator, block).bytes(samples));
    }
}
