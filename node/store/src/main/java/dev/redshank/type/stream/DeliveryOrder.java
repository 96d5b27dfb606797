package dev.redshank.type.stream;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Memory;
import java.util.function.Predicate;

/**
 * A view of an index of a group's pending ids, by the time of their last delivery and then in the order of those deliveries.
 * Few groups need one, so it is kept only from its first use on.
 */
final class DeliveryOrder {
    private static final int IS_KEPT = IdTree.ROOT_BYTES;
    private static final int LAST_SERIAL = IS_KEPT + Long.BYTES;
    static final int ROOT_BYTES = LAST_SERIAL + Long.BYTES;

    /** A record is a time and a serial number, in the form of an id, and then the pending id. */
    private static final int PENDING_ID = StreamId.BYTES;

    private final long root;
    private final IdTree tree;

    DeliveryOrder(Allocator allocator, long root) {
        this.root = root;
        this.tree = new IdTree(allocator, root, PENDING_ID + StreamId.BYTES);
    }

    boolean isKept() {
        return Memory.getLong(root + IS_KEPT) != 0;
    }

    void keep() {
        Memory.putLong(root + IS_KEPT, 1);
    }

    /** Numbers a delivery. */
    long nextSerial() {
        Memory.putLong(root + LAST_SERIAL, Memory.getLong(root + LAST_SERIAL) + 1);
        return Memory.getLong(root + LAST_SERIAL);
    }

    void add(StreamId position, StreamId pendingId) {
        if (isKept()) {
            pendingId.storeAt(tree.insert(position) + PENDING_ID);
        }
    }

    void remove(StreamId position) {
        if (isKept()) {
            tree.remove(position);
        }
    }

    /** Visits the ids until the visitor returns false. It may deliver them again, and then does not meet them twice. */
    void forEach(Predicate<StreamId> visitor) {
        long lastSerial = Memory.getLong(root + LAST_SERIAL);
        for (long record = tree.ceiling(StreamId.MIN); record != 0; ) {
            StreamId position = StreamId.at(record);
            if (position.sequence() <= lastSerial && !visitor.test(StreamId.at(record + PENDING_ID))) {
                return;
            }
            record = tree.after(position);
        }
    }

    IdTree tree() {
        return tree;
    }
}
