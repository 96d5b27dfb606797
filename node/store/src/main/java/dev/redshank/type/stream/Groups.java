package dev.redshank.type.stream;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Mover;
import dev.redshank.memory.Slice;
import org.jspecify.annotations.Nullable;

/** A view of a stream's consumer groups, in the order of their names. */
public final class Groups {
    private final Allocator allocator;
    private final NamedBlocks blocks;

    Groups(Allocator allocator, long root) {
        this.allocator = allocator;
        this.blocks = new NamedBlocks(allocator, root, Group.FIELD_BYTES);
    }

    public int size() {
        return blocks.size();
    }

    public Group get(int index) {
        return new Group(allocator, blocks.get(index));
    }

    public @Nullable Group find(Slice name) {
        long block = blocks.find(name);
        return block == 0 ? null : new Group(allocator, block);
    }

    /** Adds a group under a name that no other has. */
    public Group add(Slice name, StreamId lastId, long entriesRead) {
        Group group = new Group(allocator, blocks.add(name));
        group.setPosition(lastId, entriesRead);
        return group;
    }

    public void remove(Group group) {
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
        Group last = get(size() - 1);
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
        return blocks.bytes(samples, block -> new Group(allocator, block).bytes(samples));
    }
}
