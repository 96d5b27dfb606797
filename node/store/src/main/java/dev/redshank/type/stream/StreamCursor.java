package dev.redshank.type.stream;

import dev.redshank.memory.Slice;
import java.util.function.Consumer;

/** Walks a stream's live entries between two ids, both included. The entries must not change meanwhile. */
public final class StreamCursor {
    private final IdTree index;
    private final StreamNode node;
    private final StreamId first;
    private final StreamId last;
    private final boolean backwards;
    private boolean started;

    StreamCursor(IdTree index, StreamNode node, StreamId first, StreamId last, boolean backwards) {
        this.index = index;
        this.node = node;
        this.first = first;
        this.last = last;
        this.backwards = backwards;
    }

    /** Moves to the next entry, or returns false at the end. The cursor must not be used after that. */
    public boolean next() {
        while (started ? step() : start()) {
            if (node.isLive()) {
                boolean below = first.isAfter(node.id());
                boolean above = node.id().isAfter(last);
                if (backwards ? below : above) {
                    return false;
                }
                if (!below && !above) {
                    return true;
                }
            }
        }
        return false;
    }

    public StreamId id() {
        return node.id();
    }

    public int fieldCount() {
        return node.fieldCount();
    }

    /** Visits the current entry's fields and values in turn. Each slice is valid only during its call. */
    public void forEachFieldAndValue(Consumer<Slice> action) {
        node.forEachFieldAndValue(action);
    }

    StreamNode node() {
        return node;
    }

    private boolean start() {
        started = true;
        long record = index.floor(backwards ? last : first);
        return enter(record != 0 || backwards ? record : index.ceiling(first));
    }

    private boolean step() {
        StreamId nodeId = node.nodeId();
        return backwards
                ? node.backward() || (!nodeId.equals(StreamId.MIN) && enter(index.floor(nodeId.previous())))
                : node.forward() || enter(index.after(nodeId));
    }

    private boolean enter(long record) {
        if (record == 0) {
            return false;
        }
        if (backwards) {
            node.open(record).toLast();
        } else {
            node.open(record).toFirst();
        }
        return true;
    }
}
