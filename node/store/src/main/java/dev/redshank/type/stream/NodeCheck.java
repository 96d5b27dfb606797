package dev.redshank.type.stream;

import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import dev.redshank.store.pack.Listpack;
import dev.redshank.store.pack.ListpackFormat;

/** Checks that bytes from outside are a {@link StreamNode}. */
public final class NodeCheck {
    private final Listpack pack;
    private final StreamId nodeId;
    private StreamId lastLiveId = StreamId.MIN;
    private int at = ListpackFormat.HEADER_BYTES;
    private boolean valid;
    private long live;
    private long deleted;

    public NodeCheck(StreamId nodeId, Slice bytes, Scratch scratch) {
        this.nodeId = nodeId;
        this.pack = Listpack.reading(bytes, scratch);
        this.valid = ListpackFormat.isValid(bytes);
        walk();
    }

    public boolean isValid() {
        return valid;
    }

    /** The number of live entries. A valid node may have none, and a stream then leaves it out. */
    public long liveCount() {
        return live;
    }

    public StreamId lastLiveId() {
        return lastLiveId;
    }

    private void walk() {
        long declaredLive = integer();
        long declaredDeleted = integer();
        long sharedCount = integer();
        skip(sharedCount);
        require(integer() == 0);
        while (valid && at != pack.end()) {
            entry(sharedCount);
        }
        require(live == declaredLive && deleted == declaredDeleted);
    }

    private void entry(long sharedCount) {
        long flags = integer();
        StreamId id = new StreamId(nodeId.ms() + integer(), nodeId.sequence() + integer());
        boolean shared = (flags & StreamNode.SHARED_FIELDS) != 0;
        long fields = shared ? sharedCount : integer();
        skip(fields);
        skip(shared ? 0 : fields);
        require(integer() == StreamNode.LEADING_ELEMENTS + (shared ? fields : 1 + 2 * fields));
        if ((flags & StreamNode.DELETED) != 0) {
            deleted++;
        } else {
            require(live++ == 0 ? !nodeId.isAfter(id) : id.isAfter(lastLiveId));
            lastLiveId = id;
        }
    }

    private long integer() {
        require(valid && at != pack.end() && pack.isInteger(at));
        long number = valid ? pack.integer(at) : 0;
        skip(1);
        return number;
    }

    private void skip(long elements) {
        require(elements >= 0);
        for (long i = 0; valid && i < elements; i++) {
            require(at != pack.end());
            at = valid ? pack.skip(at, 1) : at;
        }
    }

    private void require(boolean condition) {
        valid &= condition;
    }
}
