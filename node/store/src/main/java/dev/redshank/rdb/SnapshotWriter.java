package dev.redshank.rdb;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.ByteQueue;
import dev.redshank.memory.Slice;
import dev.redshank.store.OffHeapStorage;
import dev.redshank.store.Snapshot;
import dev.redshank.store.Value;

/**
 * Turns a snapshot into the chunks of one file. A large value is written in slices, by {@link #catchUp}, and the keys that
 * are saved meanwhile wait behind it.
 */
public abstract class SnapshotWriter implements Snapshot.Sink, AutoCloseable {
    protected final ByteQueue queue;

    private long savedKeys;

    /** Gathers what comes out of the queue into chunks of a useful size. */
    private final Buffer gathered;

    protected SnapshotWriter(OffHeapStorage storage) {
        this.queue = new ByteQueue(storage.diskQueues());
        this.gathered = new Buffer(storage.diskQueues());
        // The tail takes its full size at once, because growing would open a slab for each size class on the way.
        queue.tail().extend(ByteQueue.CHUNK_BYTES);
        queue.tail().truncate(0);
    }

    public abstract void begin(RdbMetadata metadata);

    protected abstract void write(int database, Value value);

    /** Passes on a chunk of the file, which is valid only during the call. */
    protected abstract void emit(Slice chunk);

    @Override
    public final void save(int database, Value value) {
        savedKeys++;
        write(database, value);
        if (isBehind()) {
            queue.sealIfLong();
        } else if (queue.tail().length() >= ByteQueue.CHUNK_BYTES) {
            queue.sendNext(this::emit);
        }
    }

    public final long savedKeys() {
        return savedKeys;
    }

    /** Whether a value that was saved has yet to be written. */
    public final boolean isBehind() {
        return queue.hasParts();
    }

    /** Writes one more slice. */
    public final void catchUp() {
        queue.sendNext(gathered::append);
        if (gathered.length() >= ByteQueue.CHUNK_BYTES || !isBehind()) {
            emit(gathered.contents());
            gathered.truncate(0);
        }
    }

    /** Writes all that is left, and ends the file. */
    public void end() {
        while (!queue.isEmpty()) {
            catchUp();
        }
    }

    @Override
    public final void close() {
        queue.close();
        gathered.close();
    }
}
