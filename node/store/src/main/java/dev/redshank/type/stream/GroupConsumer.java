package dev.redshank.type.stream;

import dev.redshank.memory.Memory;
import dev.redshank.memory.Slice;

/** A view of a consumer: when it last asked (8), when it last got an entry (8), and the ids that are pending for it. */
public final class GroupConsumer {
    /** The active time of a consumer that has had no entry yet. */
    public static final long NEVER = -1;

    private static final int SEEN_AT = 0;
    private static final int ACTIVE_AT = 8;
    private static final int PENDING = 16;
    static final int FIELD_BYTES = PENDING + IdTree.ROOT_BYTES;

    private final ConsumerGroup group;
    private final long block;

    GroupConsumer(ConsumerGroup group, long block) {
        this.group = group;
        this.block = block;
    }

    public Slice name() {
        return NamedBlocks.name(block, FIELD_BYTES);
    }

    public long seenAt() {
        return Memory.getLong(block + SEEN_AT);
    }

    public void setSeenAt(long unixMs) {
        group.edits().consumer(group, name());
        Memory.putLong(block + SEEN_AT, unixMs);
    }

    public long activeAt() {
        return Memory.getLong(block + ACTIVE_AT);
    }

    public void setActiveAt(long unixMs) {
        group.edits().consumer(group, name());
        Memory.putLong(block + ACTIVE_AT, unixMs);
    }

    public long pendingCount() {
        return ids().size();
    }

    IdTree ids() {
        return new IdTree(group.allocator(), block + PENDING, StreamId.BYTES);
    }

    long block() {
        return block;
    }
}
